# shellcheck shell=bash
# Formatting and static checks, on all code, tests too.

# tracked PATTERN...: the project's files, new ones too.
tracked() { git -C "${root:?}" ls-files --cached --others --exclude-standard -- "$@"; }

reformat() {
  need lint
  (cd "$root" && tracked '*.[ch]pp' '*.[ch]' | xargs clang-format -i)
}

# check_layers: in the current folder.
check_layers() {
  find libcolor/include libcolor/src tools -name '*.[ch]pp' -o -name '*.[ch]' | sort | xargs awk -f "$root/tools/dev.d/layers.awk" docs/architecture.md
}

# tidy DATABASE ARGUMENT...: on the sources named on standard input.
tidy() { "$root/tools/dev.d/tidy.py" --jobs "${cores:?}" --passes "${cache:?}/clang-tidy" "$@"; }

check_style() {
  say "layers, shellcheck, flake8, mypy and clang-format"
  check_layers
  tracked '*.sh' tools/dev .ci/run tests/support/no-instruments/spotread | xargs shellcheck --external-sources
  tracked '*.py' | xargs flake8 --max-line-length 110
  tracked '*.pyi' | xargs flake8 --max-line-length 110 --extend-ignore E302,E305,E701 # a stub's usual layout
  tracked '*.py' '*.pyi' ':!tests' | xargs mypy --strict --cache-dir "${build:?}/mypy" --no-error-summary
  tracked '*.[ch]pp' '*.[ch]' | xargs clang-format --dry-run --Werror
}

run_clang_tidy() {
  say "clang-tidy"
  need games
  tracked '*.c' | xargs -I '{}' clang-tidy --quiet '{}' -- -std=c99 -I libcolor/include -isystem /usr/include/SDL2
  local windows_only='windows\.|device/windows_|device/adapter_test|gammalut-load|examples/game' mingw=/usr/lib/gcc/x86_64-w64-mingw32/12-posix/include/c++
  need tools headers build peers test clang bench python
  CXX=clang++ configure lint -Dtests=true -Dbenchmarks=true -Dfuzzers=true -Db_pch=false
  compile lint build.ninja
  # The Python module is in no build but pip's, so Python's headers are added.
  tracked '*.cpp' | grep -Ev "$windows_only" |
    tidy "$build/lint" "-isystem$(pkg-config --variable=includedir python3)/python$(pkg-config --modversion python3)"
  need windows wine
  configure_cross windows -Dtests=true
  compile windows build.ninja
  tracked '*.cpp' | grep -E "$windows_only" | tidy "$build/windows" --target=x86_64-w64-mingw32 \
    "-isystem$mingw" "-isystem$mingw/x86_64-w64-mingw32" -Wno-unknown-warning-option
}

lint() {
  cd "$root" || return
  need lint
  stage "layers, formatting, shellcheck, flake8 and mypy" check_style
  stage clang-tidy run_clang_tidy
}
