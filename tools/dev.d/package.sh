# shellcheck shell=bash
# One .deb with the command, the library, its headers, the manual page and shell completion.

build_package() {
  need tools headers build package
  configure_release
  compile release
  local work=${build:?}/package version architecture depends
  local tree=$work/debian/libcolor
  rm -rf "$work"
  meson install -C "$build/release" --no-rebuild --strip --quiet --destdir "$tree" >&2
  version=$("$tree/usr/bin/gammalut" --version | cut -d ' ' -f 2)
  architecture=$(dpkg --print-architecture)

  gzip -9n "$tree/usr/share/man/man1/gammalut.1"
  install -D -m 644 "${root:?}/LICENSE" "$tree/usr/share/doc/libcolor/copyright"
  cp -r "$root/README.md" "$root/docs" "$tree/usr/share/doc/libcolor/"
  install -D -m 644 -t "$tree/usr/share/doc/libcolor/data" "$root"/data/simulated-* "$root"/data/*.toml
  install -D -m 644 -t "$tree/usr/share/doc/libcolor/examples" "$root"/tools/examples/{library.cpp,slider.c,table.c}

  touch "$work/debian/control"
  mkdir "$tree/DEBIAN"
  depends=$(cd "$work" && dpkg-shlibdeps -O "$tree/usr/bin/gammalut" "$tree"/usr/lib/*/libcolor.so.*.*.* 2>/dev/null)
  echo "activate-noawait ldconfig" >"$tree/DEBIAN/triggers"
  cat >"$tree/DEBIAN/control" <<END
Package: libcolor
Version: $version
Architecture: $architecture
Maintainer: The libcolor authors
Section: graphics
Priority: optional
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Description: gamma tables from ICC profiles and colorimeter readings
 The gammalut command and the libcolor C++ library convert, calibrate, check
 and load the tables that video hardware uses.
END
  chmod -R u=rwX,go=rX "$tree"
  dpkg-deb --root-owner-group --build "$tree" "$build/libcolor_${version}_$architecture.deb" >&2
  echo "$build/libcolor_${version}_$architecture.deb"
}

# The programs, the core library with its headers, and the licence of all that is linked into them.
build_zip() {
  need package
  build_windows tools/gammalut/gammalut.exe tools/gammalut-load.exe libcolor/{libcolor-core.a,color-c.dll}
  local name version folder=$build/windows
  version=$(sed -n "s/^  version: '\(.*\)',/\1/p" "$root/meson.build")
  local tree=$build/zip/libcolor-$version
  rm -rf "$build/zip"
  install -D -t "$tree/bin" "$folder"/tools/{gammalut/gammalut,gammalut-load}.exe "$folder/libcolor/color-c.dll"
  install -D -m 644 -t "$tree/lib" "$folder"/libcolor/{libcolor-core,color-c.dll}.a
  install -D -m 644 -t "$tree/lib/cmake/libcolor" "$folder"/libcolor/cmake/*.cmake
  install -D -m 644 -t "$tree/examples" "$root"/tools/examples/{game.cpp,slider.c,table.c}
  install -D -m 644 -t "$tree/shaders" "$root"/data/shaders/*
  install -D -m 644 -t "$tree/data" "$root"/data/simulated-* "$root"/data/*.toml
  cp -r "$root"/{libcolor/include,README.md,docs} "${windows_libraries:?}/licences" "$tree"
  cp "$root/LICENSE" "$tree/licences/libcolor.txt"
  for name in zlib:libz-mingw-w64-dev fmt:libfmt-dev highway:libhwy-dev eigen:libeigen3-dev cli11:libcli11-dev \
    nlohmann-json:nlohmann-json3-dev tomlplusplus:libtomlplusplus-dev utfcpp:libutfcpp-dev \
    gcc:gcc-mingw-w64-base mingw-w64:mingw-w64-common; do
    cp "/usr/share/doc/${name#*:}/copyright" "$tree/licences/${name%:*}.txt"
  done
  # Debian's files only point to these.
  for name in Apache-2.0 GPL-3 LGPL-2.1 MPL-2.0; do cp "/usr/share/common-licenses/$name" "$tree/licences/$name.txt"; done
  rm -f "$build/libcolor-$version-windows.zip"
  (cd "$build/zip" && zip -qrX "../libcolor-$version-windows.zip" "libcolor-$version")
  echo "$build/libcolor-$version-windows.zip"
}

# What a user would download, in build/dist. Each is first unpacked elsewhere and tried.
build_downloads() {
  local package wheel archive
  need wine games
  # A failure must not be lost in a subshell.
  shopt -s inherit_errexit
  package=$(build_package)
  wheel=$(build_wheel python)
  archive=$(build_zip)
  "$root/tests/install/package.sh" "$package" >&2
  try_wheel "$wheel" -c "import libcolor; assert libcolor.read_ramp('$root/data/simulated-lcd.icc').table(256).shape == (256, 3)"
  "$root/tests/install/zip.sh" "$archive" >&2
  rm -rf "$build/dist"
  install -D -m 644 -t "$build/dist" "$package" "$wheel" "$archive"
  printf '%s\n' "$build"/dist/*
}
