# shellcheck shell=bash
# Formatting and static checks, on all code, tests too.

# tracked PATTERN...: the project's files, new ones too.
tracked() { git -C "${root:?}" ls-files --cached --others --exclude-standard -- "$@"; }

reformat() {
  need lint
  (cd "$root" && tracked '*.cpp' '*.hpp' | xargs clang-format -i)
}

# tidy DATABASE ARGUMENT...: on the sources named on standard input.
tidy() {
  local database=$1
  shift
  xargs -P "${cores:?}" -n 1 clang-tidy --quiet -p "$database" "$@" 2> >(grep -v 'warnings\? generated' >&2)
}

lint() {
  need lint windows wine bench
  cd "$root" || return
  say "shellcheck and clang-format"
  tracked '*.sh' tools/dev .ci/run | xargs shellcheck --external-sources
  tracked '*.cpp' '*.hpp' | xargs clang-format --dry-run --Werror

  say "clang-tidy"
  need tools headers build peers test clang
  CXX=clang++ configure lint -Dtests=true -Dbenchmarks=true -Dfuzzers=true -Db_pch=false
  configure_cross windows -Dtests=true
  local windows_only='windows|gammalut-load|examples/' mingw=/usr/lib/gcc/x86_64-w64-mingw32/12-posix/include/c++
  tracked '*.cpp' | grep -Ev "$windows_only" | tidy "${build:?}/lint"
  tracked '*.cpp' | grep -E "$windows_only" | tidy "$build/windows" --extra-arg=--target=x86_64-w64-mingw32 \
    "--extra-arg=-isystem$mingw" "--extra-arg=-isystem$mingw/x86_64-w64-mingw32" --extra-arg=-Wno-unknown-warning-option
}
