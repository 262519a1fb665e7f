# shellcheck shell=bash
# lcms2, pugixml, libpng, Imath and OpenEXR for MinGW, built once from Debian's source packages.

# Named after this file's content, so that a change to it builds them again. So does a cache that was moved or copied
# elsewhere, since the files for pkg-config hold its path.
windows_libraries=${cache:?}/windows-libraries-$(cat "${BASH_SOURCE[0]}" - <<<"$cache" | sha256sum | cut -c 1-16)
mingw=x86_64-w64-mingw32

# fetch_sources PACKAGE...: unpacks each into a folder of its name. Apt gets folders of its own, so the
# machine's settings stay as they are. Only the main suite is asked: some updates have no source to fetch.
fetch_sources() {
  local name apt=(-qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" -o "APT::Sandbox::User=$(id -un)")
  # shellcheck disable=SC2016  # the format is apt's
  apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Identifier: Packages' \
    'Component: main' "Release: $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" | sed -n 1p >sources.list
  if [ ! -s sources.list ]; then
    say "apt's sources do not name this Debian release, so the libraries for Windows cannot be fetched"
    return 1
  fi
  mkdir -p lists/partial cache
  apt-get "${apt[@]}" update
  apt-get "${apt[@]}" source --download-only "$@"
  for name in "$@"; do dpkg-source --no-check --extract "$name"_*.dsc "$name"; done
}

# plain_library NAME VERSION COMPILER SOURCE...: one that needs no configuring.
plain_library() {
  printf '%s\0' "${@:4}" | xargs -0 -P "${cores:?}" -I '{}' "$3" -O2 -DNDEBUG -I lcms2/include -c '{}' -o '{}.o'
  local sources=("${@:4}")
  "$mingw-ar" rcs "$windows_libraries/lib/lib$1.a" "${sources[@]/%/.o}"
  printf 'Name: %s\nDescription: %s\nVersion: %s\nCflags: -I"%s"\nLibs: -L"%s" -l%s\n' "$1" "$1" "$2" \
    "$windows_libraries/include" "$windows_libraries/lib" "$1" >"$windows_libraries/lib/pkgconfig/$1.pc"
}

# cmake_library FOLDER OPTION...
cmake_library() {
  cmake -S "$1" -B "$1/built" -G Ninja -DCMAKE_SYSTEM_NAME=Windows "-DCMAKE_C_COMPILER=$mingw-gcc-posix" \
    "-DCMAKE_CXX_COMPILER=$mingw-g++-posix" -DCMAKE_BUILD_TYPE=Release -DCMAKE_{C,CXX}_FLAGS_RELEASE='-O1 -DNDEBUG -w' \
    -DCMAKE_{INSTALL_PREFIX,PREFIX_PATH}="$windows_libraries" -DBUILD_{SHARED_LIBS,TESTING}=OFF \
    "-DZLIB_INCLUDE_DIR=/usr/$mingw/include" "-DZLIB_LIBRARY=/usr/$mingw/lib/libz.a" "${@:2}"
  ninja -C "$1/built" -j "$cores" install
}

compile_windows_libraries() {
  local name sources=(lcms2 pugixml libpng1.6 imath openexr)
  fetch_sources "${sources[@]}"
  mkdir -p "$windows_libraries"/{include,lib/pkgconfig,licences}
  for name in "${sources[@]}"; do cp "$name/debian/copyright" "$windows_libraries/licences/$name.txt"; done
  cp lcms2/include/*.h pugixml/src/*.hpp "$windows_libraries/include"
  plain_library lcms2 "$(dpkg-parsechangelog -l lcms2/debian/changelog -S Version)" "$mingw-gcc-posix" lcms2/src/*.c
  plain_library pugixml "$(dpkg-parsechangelog -l pugixml/debian/changelog -S Version)" "$mingw-g++-posix" pugixml/src/*.cpp
  cmake_library libpng1.6 -DPNG_{SHARED,TESTS,EXECUTABLES}=OFF
  cmake_library imath -DIMATH_INSTALL_PKG_CONFIG=ON
  # Two of its libraries are not used, and most of the time goes to the same few headers.
  sed -i '/OpenEXRCore\|OpenEXRUtil/d' openexr/src/lib/CMakeLists.txt
  echo 'target_precompile_headers(OpenEXR PRIVATE <algorithm> <cmath> <fstream> <iostream> <map> <mutex> <set> <sstream>
    <vector> <ImathBox.h> <ImathMatrix.h> <half.h>)' >>openexr/src/lib/CMakeLists.txt
  cmake_library openexr -DOPENEXR_{BUILD_TOOLS,INSTALL_TOOLS,INSTALL_EXAMPLES}=OFF -DOPENEXR_INSTALL_PKG_CONFIG=ON
  sed -i 's/-lOpenEXR\(Core\|Util\)[^ ]*//g' "$windows_libraries/lib/pkgconfig/OpenEXR.pc"
}

# cross.ini is written last, and marks a finished build.
build_windows_libraries() (
  need tools windows sources
  mkdir -p "$windows_libraries"
  exec 9<"$windows_libraries" && flock 9
  [ ! -s "$windows_libraries/cross.ini" ] || return 0
  say "building the libraries for Windows, which takes a few minutes once"
  rm -rf "${windows_libraries:?}"/*
  mkdir "$windows_libraries/work"
  cd "$windows_libraries/work" || return
  compile_windows_libraries &>"$windows_libraries.log" 9<&- &
  wait $! || { tail -n 30 "$windows_libraries.log" >&2 && return 1; }
  rm -r "$windows_libraries/work"
  printf "[properties]\npkg_config_libdir = ['%s', '%s']\n" "$windows_libraries/lib/pkgconfig" "/usr/$mingw/lib/pkgconfig" \
    >"$windows_libraries/cross.ini"
)
