#!/bin/sh
# Installs into a scratch folder and uses what is there, as someone without the sources would.
# Usage: installed.sh MESON BUILD_FOLDER PREFIX docs/library.md
set -eu
meson=$1 build=$2 prefix=$3 manual=$4
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

echo 1..4
"$meson" install -C "$build" --destdir "$scratch/root" --quiet >&2
root=$scratch/root$prefix

"$root/bin/stoker-cli" solve "$root/share/stoker/examples/example-week.stoker" --gap 0.01 \
    --report week.pdf >summary.txt
grep -q 'keeps every rule' summary.txt
pdftotext week.pdf - | grep -q 'Example week'
echo 'ok 1 the installed program solves the example and writes its report'

library=$(find "$root" -name libstoker.so)
nm -D --defined-only "$library" | awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort >exported
grep -v '^ *[/]\?\*' "$root/include/stoker-1/stoker.h" | grep -o '\bstoker_[a-z_]*(' | tr -d '(' |
    sort -u >declared
diff declared exported >&2
# Programs that were built against 1.0 ask for these symbols by that version.
test "$(nm -D --defined-only "$library" | grep -c '@@STOKER_1\.0$')" -eq 27
echo 'ok 2 the library exports its header and nothing else'

sed "s|^prefix=.*|prefix=$root|" "$(find "$root" -name stoker.pc)" >stoker.pc
awk '/^```/ { inside = ($0 == "```c"); next } inside' "$manual" >example.c
# shellcheck disable=SC2046
cc -std=c11 -Wall -Werror example.c -o example \
    $(PKG_CONFIG_PATH=$scratch pkg-config --cflags --libs stoker)
echo "ok 3 the manual's example compiles against the installed library"

awk '/^```/ { inside = ($0 == "```text"); next } inside' "$manual" >expected.txt
LD_LIBRARY_PATH=$(dirname "$library") ./example >printed.txt
diff expected.txt printed.txt >&2
test -s plan.pdf
echo 'ok 4 it prints what the manual says'
