#!/usr/bin/env bash
# The check on the order of the folders passes on the sources, and names each kind of fault planted in a copy.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tools/dev.d/lint.sh
source "$root/tools/dev.d/lint.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$root"
check_layers

# finds COMPLAINT FILE LINE: with the line appended to the file.
finds() {
  cp -r "$root"/{libcolor,tools,docs} "$work"
  cd "$work"
  mkdir -p "$(dirname "$2")"
  echo "$3" >>"$2"
  if check_layers >log || ! grep -qF -- "$1" log; then
    echo "not found: $1" && cat log && exit 1
  fi
  rm -r ./*
}

finds 'base uses output' libcolor/src/base/text.cpp '#include "output/rules.hpp"'
finds 'model uses fit' libcolor/src/model/new.cpp '#include <color/fitting.hpp>'
finds 'curve uses output' libcolor/include/color/curve.hpp '#include "color/table.hpp"'
finds 'files.hpp spans folders' libcolor/src/batch/new.cpp '#include "color/files.hpp"'
finds 'uses a private header' tools/gammalut/new.cpp '#include "base/text.hpp"'
finds 'may only include' libcolor/include/color/files.hpp 'struct New;'
finds 'encode is not defined in base' libcolor/include/color/io.hpp 'COLOR_API void encode();'
finds 'new.hpp: is not in' libcolor/include/color/new.hpp '#pragma once'
finds 'its folder is not in' libcolor/src/new/new.cpp '// New.'
