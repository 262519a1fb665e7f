#!/usr/bin/env bash
# Runs the main job from the unpacked .deb, and builds a user's programs against it with pkg-config and CMake.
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
{ basename -a root/usr/include/color/*.hpp && grep -o '^[a-z0-9]*\.hpp' "$here/released.txt"; } | sort -u |
  xargs -P "$(nproc)" -n 1 "$here/headers.sh" root/usr/include

mkdir project
cp "$here"/{CMakeLists.txt,user.cpp} "$here"/../../tools/examples/{table.c,library.cpp} project
cmake -S project -B built -G Ninja "-DCMAKE_PREFIX_PATH=$work/root/usr" >/dev/null
ninja -C built >build.log || { cat build.log && false; }
built/user "$profile" cmake.dxgi
cmp command.dxgi cmake.dxgi
built/table "$profile" 1.2 example.gdi >/dev/null
root/usr/bin/gammalut convert "$profile" --gamma 1.2 --format gdi -o - | cmp - example.gdi

# The manual quotes this example.
readings=${profile%.icc}.ti3
built/library "$profile" "$readings" library.cal >library.log
root/usr/bin/gammalut calibrate "$readings" --target bt1886 --white D65 --quiet -o command.cal
cmp command.cal library.cal
grep -qx '1024 points' library.log
