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
