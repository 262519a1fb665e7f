#!/usr/bin/env bash
# Runs the main job under Wine from the unpacked zip, and builds a user's programs against it.
set -euo pipefail
package=$1
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe=' DISPLAY=
trap 'wineserver -k; wineserver -w; rm -rf "$work"' EXIT
cd "$work"

unzip -q "$package"
mv libcolor-* root
for name in libcolor lcms2 pugixml libpng1.6 imath openexr zlib fmt highway eigen gcc mingw-w64; do
  [ -s "root/licences/$name.txt" ]
done
profile=root/data/simulated-lcd.icc
wine root/bin/gammalut.exe convert "$profile" --gamma 1.2 -o command.gdi
wine root/bin/gammalut-load.exe --version >/dev/null

mkdir project
cp "$here/CMakeLists.txt" root/examples/* project
cmake -S project -B built -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc-posix \
  -DCMAKE_CXX_COMPILER=x86_64-w64-mingw32-g++-posix -DCMAKE_EXE_LINKER_FLAGS=-static "-DCMAKE_PREFIX_PATH=$work/root" >/dev/null
ninja -C built >build.log || { cat build.log && false; }
x86_64-w64-mingw32-gcc-posix -std=c99 root/examples/table.c -I root/include root/bin/color-c.dll -o root/bin/table.exe
for program in built/table.exe root/bin/table.exe; do
  wine "$program" "$profile" 1.2 example.gdi >/dev/null
  cmp command.gdi example.gdi
  rm example.gdi
done
