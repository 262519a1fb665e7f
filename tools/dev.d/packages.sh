# shellcheck shell=bash
# The Debian packages that each job needs.

declare -A packages=(
  [tools]="meson ninja-build pkg-config ccache"
  [headers]="libhwy-dev libfmt-dev nlohmann-json3-dev libcli11-dev libutfcpp-dev"
  [build]="g++ liblcms2-dev libeigen3-dev libopenexr-dev libpugixml-dev libpng-dev zlib1g-dev libtomlplusplus-dev
    libxcb-randr0-dev libwayland-dev libdbus-1-dev libdrm-dev"
  [peers]="libopencolorio-dev argyll"
  [test]="libgtest-dev libgmock-dev librapidcheck-dev gcc-mingw-w64-x86-64-posix g++-mingw-w64-x86-64-posix xvfb
    xserver-xorg-core xserver-xorg-video-dummy libxrandr-dev locales bsdutils librust-wayland-protocols-dev
    edid-decode iverilog libimage-exiftool-perl liblcms2-utils"
  [video]="ffmpeg"
  [games]="glslang-tools libsdl2-dev libegl-dev libgl-dev libegl-mesa0 libgl1-mesa-dri xauth"
  [bench]="libbenchmark-dev time"
  [windows]="g++-mingw-w64-x86-64-posix googletest libz-mingw-w64-dev"
  [sources]="cmake dpkg-dev xz-utils"
  [desktops]="mutter colord dbus-daemon dbus-bin xwayland"
  # Without the preloader, a random heap now and then lands on an address that Wine needs, and it exits.
  [wine]="wine wine64 wine64-preloader libgl1 libgl1-mesa-dri"
  [browser]="chromium fonts-dejavu-core"
  [clang]="clang libclang-rt-dev libomp-dev"
  [lint]="clang-format clang-tidy shellcheck flake8 mypy python3-numpy git"
  [arm]="g++-aarch64-linux-gnu qemu-user googletest"
  [python]="python3-dev python3-pip python3-venv python3-mesonpy python3-numpy pybind11-dev patchelf"
  [pytest]="python3-pytest mypy"
  [package]="dpkg-dev git cmake zip unzip"
)

say() { echo "tools/dev: $*" >&2; }

# need GROUP...: installs what is missing of those groups.
need() {
  local group name wanted=() missing=() as_root=() installed
  for group in "$@"; do
    for name in ${packages[$group]}; do wanted+=("$name"); done
  done
  if ! command -v dpkg-query >/dev/null; then
    say "this is not Debian, so install the like of these yourself: ${wanted[*]}"
    return
  fi
  # shellcheck disable=SC2016  # the format is dpkg's
  installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null || true)
  for name in "${wanted[@]}"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $name"$'\n'* ]] || missing+=("$name")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  say "installing${as_root[*]:+ with sudo}: ${missing[*]}"
  {
    flock 9 # commands that run at once take turns
    "${as_root[@]}" apt-get update -qq || say "the package lists could not be updated; trying with the old ones"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" 9<&-
  } >&2 </dev/null 9<"${BASH_SOURCE[0]}"
}
