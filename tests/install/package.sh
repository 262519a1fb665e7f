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
cp "$here"/{CMakeLists.txt,user.cpp} root/usr/share/doc/libcolor/examples/* project
cmake -S project -B built -G Ninja "-DCMAKE_PREFIX_PATH=$work/root/usr" >/dev/null
ninja -C built >build.log || { cat build.log && false; }
built/user "$profile" cmake.dxgi
cmp command.dxgi cmake.dxgi
built/table "$profile" 1.2 example.gdi >/dev/null
root/usr/bin/gammalut convert "$profile" --gamma 1.2 --format gdi -o - | cmp - example.gdi

# A game links the core, which needs only fmt and the language's own libraries.
read -r -a flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --define-variable=prefix="$work/root/usr" --cflags --libs libcolor-core)
gcc project/table.c "${flags[@]}" -o small
LD_LIBRARY_PATH=$libraries ./small "$profile" 1.2 small.gdi >/dev/null
cmp example.gdi small.gdi
if objdump -p "$libraries/libcolor-core.so" | grep NEEDED | grep -Ev 'lib(fmt|stdc\+\+|gcc_s|m|c)\.so|ld-linux'; then false; fi
LIBGL_ALWAYS_SOFTWARE=1 SDL_VIDEODRIVER=x11 xvfb-run -a built/slider root/usr/share/libcolor/shaders/apply_ramp.glsl row.raw
# Each grey is two pixels wide, and 255 * (64 / 255)^(1 / 1.2) is 80.6.
[ "$(od -An -tu1 -j $((64 * 2 * 3)) -N 3 row.raw | xargs)" = "81 81 81" ]

# The manual quotes this example.
readings=${profile%.icc}.ti3
built/library "$profile" "$readings" library.cal >library.log
root/usr/bin/gammalut calibrate "$readings" --target bt1886 --white D65 --quiet -o command.cal
cmp command.cal library.cal
grep -qx '1024 points' library.log
