#!/bin/sh
# Builds a MIME database from the given file alone, and looks a project's extension up in it.
set -eu
XDG_DATA_HOME=$(mktemp -d)
export XDG_DATA_HOME
trap 'rm -rf "$XDG_DATA_HOME"' EXIT

mkdir -p "$XDG_DATA_HOME/mime/packages"
cp "$1" "$XDG_DATA_HOME/mime/packages"
update-mime-database "$XDG_DATA_HOME/mime"
grep -qF 'application/x-stoker-project:*.stoker' "$XDG_DATA_HOME/mime/globs2"
