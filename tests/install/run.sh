#!/usr/bin/env bash
# Runs the main job outside the checkout: from the unpacked .deb, through pkg-config, and as a Meson
# subproject fetched from a git URL. The subproject is of the last commit.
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
zgrep -q '^\.SS convert' root/usr/share/man/man1/gammalut.1.gz
bash -n root/usr/share/bash-completion/completions/gammalut

libraries=$(dirname root/usr/lib/*/libcolor.so)
read -r -a flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --define-variable=prefix="$work/root/usr" --cflags --libs libcolor)
g++ -std=c++20 "$here/user.cpp" "${flags[@]}" -o user
LD_LIBRARY_PATH=$libraries ./user "$profile" installed.dxgi
cmp command.dxgi installed.dxgi
for header in root/usr/include/color/*.hpp; do
  [[ $header == */windows.hpp ]] || echo "#include <color/${header##*/}>" | g++ -std=c++20 -fsyntax-only -Iroot/usr/include -x c++ -
done

mkdir -p project/subprojects
cp "$here/user.cpp" project
printf '[wrap-git]\nurl = file://%s\nrevision = head\n\n[provide]\ndependency_names = libcolor\n' \
  "$(cd "$here/../.." && pwd)" >project/subprojects/libcolor.wrap
printf "project('user', 'cpp', default_options: ['cpp_std=c++20'])\nexecutable('user', 'user.cpp', dependencies: dependency('libcolor'))\n" \
  >project/meson.build
meson setup built project --buildtype=plain --force-fallback-for=libcolor >setup.log || { cat setup.log && false; }
ninja -C built -j "$(nproc)" user >build.log || { cat build.log && false; }
built/user "$profile" subproject.dxgi
cmp command.dxgi subproject.dxgi
