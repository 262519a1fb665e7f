#!/usr/bin/env bash
# Runs the main job as a Meson subproject, fetched from a git URL and built without the optional libraries.
# It is of the last commit, and is built by Clang, which is twice as quick at it.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
profile=$here/../../data/simulated-lcd.icc

mkdir -p project/subprojects
cp "$here/user.cpp" project
printf '[wrap-git]\nurl = file://%s\nrevision = head\n\n[provide]\ndependency_names = libcolor\n' \
  "$(cd "$here/../.." && pwd)" >project/subprojects/libcolor.wrap
printf "project('user', 'cpp', default_options: ['cpp_std=c++20'])\nexecutable('user', 'user.cpp', dependencies: dependency('libcolor'))\n" \
  >project/meson.build
export CCACHE_BASEDIR=$work
CXX="ccache clang++" meson setup built project -Db_pch=false --buildtype=plain --force-fallback-for=libcolor >setup.log || { cat setup.log && false; }
meson configure built -Dauto_features=disabled -Dlibcolor:{lcms2,openexr,pugixml}=disabled
bare=built/subprojects/libcolor/tools/gammalut/gammalut
ninja -C built -j "$(nproc)" user "${bare#built/}" >build.log || { cat build.log && false; }
built/user "$profile" subproject.dxgi
"$bare" convert "$profile" --caps dxvk -o - --format dxgi | cmp - subproject.dxgi

if ldd "$bare" | grep -E 'lcms|OpenEXR|libpng|pugixml|xcb|wayland|dbus|libdrm'; then false; fi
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
lacks lcms2 calibrate "$profile" --target 2.2 -o bare.cal
lacks lcms2 convert "$profile" -o bare.icm
