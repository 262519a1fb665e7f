#!/usr/bin/env bash
# Runs the main job outside the checkout: from the unpacked .deb, through pkg-config, and as a Meson
# subproject fetched from a git URL and built without the optional libraries.
# The subproject is of the last commit, and is built by Clang, which is twice as quick at it.
set -euo pipefail
package=$1
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

dpkg-deb --extract "$package" root
profile=root/usr/share/doc/libcolor/data/simulated-lcd.icc
root/usr/bin/gammalut convert "$profile" --caps dxvk -o command.dxgi
[ "$(stat -c %s command.dxgi)" = 12324 ]
root/usr/bin/gammalut convert "$profile" -o command.exr
zgrep -q '^\.SS convert' root/usr/share/man/man1/gammalut.1.gz
bash -n root/usr/share/bash-completion/completions/gammalut

libraries=$(dirname root/usr/lib/*/libcolor.so)
read -r -a flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --define-variable=prefix="$work/root/usr" --cflags --libs libcolor)
g++ -std=c++20 "$here/user.cpp" "${flags[@]}" -o user
LD_LIBRARY_PATH=$libraries ./user "$profile" installed.dxgi
cmp command.dxgi installed.dxgi
# The program asks for its own minor release, whose structs it knows.
version=$(dpkg-deb --field "$package" Version)
[ "$(objdump -p user | awk '$1 == "NEEDED" && /libcolor/ { print $2 }')" = "libcolor.so.${version%.*}" ]
{ ls root/usr/include/color && grep -o '^[a-z0-9]*\.hpp' "$here/released.txt"; } | sort -u |
  xargs -P "$(nproc)" -n 1 "$here/headers.sh" root/usr/include

mkdir -p project/subprojects
cp "$here/user.cpp" project
printf '[wrap-git]\nurl = file://%s\nrevision = head\n\n[provide]\ndependency_names = libcolor\n' \
  "$(cd "$here/../.." && pwd)" >project/subprojects/libcolor.wrap
printf "project('user', 'cpp', default_options: ['cpp_std=c++20'])\nexecutable('user', 'user.cpp', dependencies: dependency('libcolor'))\n" \
  >project/meson.build
CXX=clang++ meson setup built project --buildtype=plain --unity=subprojects --force-fallback-for=libcolor >setup.log || { cat setup.log && false; }
meson configure built -Dauto_features=disabled -Dlibcolor:{lcms2,openexr,pugixml}=disabled
bare=built/subprojects/libcolor/tools/gammalut/gammalut
ninja -C built -j "$(nproc)" user "${bare#built/}" >build.log || { cat build.log && false; }
built/user "$profile" subproject.dxgi
cmp command.dxgi subproject.dxgi

if ldd "$bare" | grep -E 'lcms|OpenEXR|libpng|pugixml|xcb|wayland|dbus'; then false; fi
readings=${profile%.icc}.ti3
"$bare" inspect "$profile" 2>/dev/null | grep 'vcgt: table' >/dev/null
"$bare" convert "$profile" -o bare.clf
"$bare" calibrate "$readings" --target 2.2 -o bare.cal
"$bare" check bare.cal >/dev/null
"$bare" report "$readings" -o bare.html
"$bare" batch "$profile" --format cube --out-dir luts >/dev/null

# lacks LIBRARY ARGUMENT...: the command fails, and names the library.
lacks() {
  local status=0
  "$bare" "${@:2}" 2>error.log || status=$?
  [ $status = 1 ] && grep -q "needs $1" error.log && return
  echo "${*:2}: exit code $status, and no word of $1" && cat error.log && false
}
echo '<CxF/>' >readings.cxf
lacks pugixml check bare.clf
lacks pugixml fit readings.cxf
lacks OpenEXR convert "$profile" -o bare.exr
lacks OpenEXR preview "$profile" -o bare.png
"$bare" calibrate "$profile" --target 2.2 --format mhc2 -o bare.icm
LC_ALL=C sed 's/rTRC/A2B0/' "$profile" >table.icc
lacks lcms2 calibrate table.icc --target 2.2 -o bare.cal
