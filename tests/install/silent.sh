#!/bin/sh
# Fails if a validator fails or says anything: some of them only warn.
said=$("$@" 2>&1) && [ -z "$said" ] && exit 0
printf '%s\n' "$said"
exit 1
