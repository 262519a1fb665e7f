# shellcheck shell=bash
# The builds, each in a folder of its own under build/. Their output goes to standard error.

build=${root:?}/build
cores=$(nproc)

# What is slow to make is kept by its content in the user's cache folder, where every checkout finds it.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/libcolor
export CCACHE_DIR=${CCACHE_DIR:-$cache/compiler} CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
# The first two let ccache use precompiled headers, and the others files that a clone or Meson has just written.
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_ctime,include_file_mtime

# configure NAME OPTION...: sets a build up, or adds the options that it does not have yet.
configure() (
  local folder=$build/$1 option new=()
  shift
  [ -z "${CI:-}" ] || set -- "$@" -Dwerror=true
  mkdir -p "$folder"
  exec 9<"$folder" && flock 9
  if [ ! -f "$folder/build.ninja" ]; then
    say "setting up ${folder#"$root/"}; the first build takes a few minutes"
    meson setup "$folder" "$root" "$@" >"$folder.log" || { cat "$folder.log" >&2 && return 1; }
    printf '%s\n' "$@" >"$folder/options"
  fi
  for option in "$@"; do
    grep -qxF -- "$option" "$folder/options" || new+=("$option")
  done
  if [ ${#new[@]} -gt 0 ]; then
    meson configure "$folder" "${new[@]}" >"$folder.log" || { cat "$folder.log" >&2 && return 1; }
    printf '%s\n' "${new[@]}" >>"$folder/options"
  fi
)

# compile NAME TARGET...: silent where there is nothing to do. Commands that run at once take turns.
compile() {
  local folder=$build/$1
  shift
  flock "$folder" ninja -C "$folder" -j "$cores" "$@" </dev/null |
    { grep --line-buffered -v -e '^ninja: Entering' -e '^ninja: no work' >&2 || true; }
}

# when_idle COMMAND...: runs it silently in the background, with the time that other work leaves over. It gets a
# process group of its own, so that all of it ends with this script.
when_idle() {
  set -m
  (renice -n 19 $BASHPID && "$@") </dev/null &>/dev/null &
  set +m
  # shellcheck disable=SC2064  # the job's number is meant as it is now
  trap "kill -- -$! 2>/dev/null || true" EXIT
}

configure_release() { configure release --prefix=/usr -Dauto_features=enabled "$@"; }

build_command() {
  need tools headers build
  configure_release
  compile release tools/gammalut/gammalut
}

build_tests() {
  need tools headers build peers test
  configure_release -Dtests=true
  compile release
}

# configure_clang NAME SANITIZERS OPTION...
configure_clang() {
  need tools headers build peers test clang
  local name=$1 flags="-fsanitize=$2 -fno-sanitize-recover=all -fno-omit-frame-pointer -gline-tables-only"
  shift 2
  local inlining="-mllvm -inline-threshold=500" # with its checks, even operator[] is too long for the usual one
  # Clang's precompiled headers hold the checkout's path, so no other checkout could use the cached objects.
  CXX="ccache clang++" configure "$name" -Db_pch=false -Dbuildtype=custom -Doptimization=1 -Db_lundef=false -Ddefault_library=static \
    -Dtests=true "-Dcpp_args=$flags $inlining -D_GLIBCXX_ASSERTIONS" "-Dcpp_link_args=$flags" "$@"
}

configure_sanitized() { configure_clang sanitized address,undefined,float-cast-overflow; }

# A cross compiler must see the header-only libraries, but not the rest of /usr/include.
link_headers() {
  local name
  mkdir -p "$build/headers"
  for name in "$@"; do ln -sfn "/usr/include/$name" "$build/headers/$(basename "$name")"; done
}

configure_cross() {
  need tools headers
  link_headers hwy fmt nlohmann CLI eigen3/Eigen toml++ utf8cpp/utf8.h utf8cpp/utf8
  local name=$1 scope=(-Dcore_only=true)
  shift
  if [ "$name" = windows ]; then
    build_windows_libraries
    scope=("--cross-file=${windows_libraries:?}/cross.ini" -Dcore_only=false -Ddefault_library=static -Dprefer_static=true)
    # A cross file cannot be added to a build later.
    grep -qsxF -- "${scope[0]}" "$build/windows/options" || [ ! -s "$build/windows/options" ] || rm -r "$build/windows"
  fi
  configure "$name" "--cross-file=$root/tools/cross/$name.ini" "${scope[@]}" "-Dheader_dir=$build/headers" "$@"
}

build_windows() {
  need build windows
  configure_cross windows -Dtests=true
  compile windows "$@"
}

run_benchmarks() {
  need tools headers build peers bench
  # configure() never goes back to a value that it has had, so the last prefix is forgotten first.
  local peers=-Dpeers=${LIBCOLOR_PEERS:+$(realpath "$LIBCOLOR_PEERS")}
  [ ! -f "$build/release/options" ] || grep -qxF -- "$peers" "$build/release/options" ||
    sed -i '/^-Dpeers=/d' "$build/release/options"
  configure_release -Dbenchmarks=true "$peers"
  [ $# -gt 0 ] || set -- trust jobs kernels preview fit cube panels batch startup wine
  if [[ " $* " == *" wine "* ]]; then
    need windows wine
    configure_cross windows -Dtests=true -Dbenchmarks=true
    compile windows benchmarks/bench-portable.exe
    compile release benchmarks/bench-portable
  fi
  local name
  for name in "$@"; do compile release tools/gammalut/gammalut "benchmarks/bench-$name"; done
  for name in "$@"; do "$build/release/benchmarks/bench-$name"; done
}
