#!/usr/bin/env bash
# headers.sh INCLUDE_FOLDER HEADER: compiles a program against that header alone. A released one must still
# declare all that it did, through its includes too.
set -euo pipefail

released=$(dirname "$0")/released.txt

# names_in RELEASE HEADER
names_in() {
  local word
  awk -v wanted="$1" -v header="$2" '/^# Release / { release++ }
    release == wanted && $1 == header { for (i = 2; i <= NF; i++) print $i }' "$released" |
    while read -r word; do
      if [[ $word == *.hpp ]]; then names_in "$1" "$word"; else echo "$word"; fi
    done
}

compiler=g++
[ "$2" != windows.hpp ] || compiler=x86_64-w64-mingw32-g++-posix
{
  echo "#include <color/$2>"
  for release in $(seq "$(grep -c '^# Release ' "$released")"); do names_in "$release" "$2"; done |
    sort -u | sed 's/.*/using color::&;/'
  echo "int main() {}"
} | "$compiler" -std=c++20 -fsyntax-only -I "$1" -x c++ -

# An older standard gets one error, which says what is needed.
errors=$(echo "#include <color/$2>" | "$compiler" -std=c++17 -fsyntax-only -I "$1" -x c++ - 2>&1 | grep 'error: ' || true)
[[ $errors == *"needs C++20"* && $errors != *$'\n'* ]]
