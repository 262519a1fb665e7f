# shellcheck shell=bash
# The tests, and the fuzzers.

passed=0
failed=0
skipped=0

# run_gtest COMMAND...: runs a GoogleTest program in $shards parts, and adds up the results. Tests often wait for a
# program that they start, so one more part runs than there are cores.
run_gtest() {
  local logs status=0 total=${shards:-$((6 * ${cores:?}))}
  logs=$(mktemp -d)
  # shellcheck disable=SC2016  # expanded by the inner shell
  seq 0 $((total - 1)) | GTEST_TOTAL_SHARDS=$total xargs -P $((cores + 1)) -I '{}' bash -c \
    'GTEST_SHARD_INDEX=$2 "${@:3}" --gtest_color=no >"$1/$2" 2>&1 || exit 1' - "$logs" '{}' "$@" || status=1
  cat "$logs"/* >"$logs/all.log"
  grep -Ev '^(\[( RUN |       OK|----------|==========|  PASSED)|$|Note: |Running main|Using configuration)' "$logs/all.log" || true
  passed=$((passed + $(grep -c '^\[       OK \]' "$logs/all.log" || true)))
  skipped=$((skipped + $(grep -c '^\[  SKIPPED \].*ms)$' "$logs/all.log" || true)))
  local failures
  failures=$(grep -c '^\[  FAILED  \].*ms)$' "$logs/all.log" || true)
  failed=$((failed + (failures > status ? failures : status))) # a crash prints no result
  rm -r "$logs"
}

in_strict_subshell() (
  set -e
  "$@"
)

# run_check NAME COMMAND...: one test, which passes by its exit code.
run_check() {
  say "$1"
  set +e
  stage "$1" in_strict_subshell "${@:2}"
  local status=$?
  set -e
  if [ $status = 0 ]; then passed=$((passed + 1)); else failed=$((failed + 1)); fi
}

build_sanitized() { compile sanitized tests/{tests,stand-in-meter,libfake-drm.so} tools/{gammalut/gammalut,example-meter}; }
test_zip() { "${root:?}/tests/install/zip.sh" "$(build_zip)"; }
test_package() { "$root/tests/install/package.sh" "$(build_package)"; }

run_slow_tests() {
  stage "packages for the slow tests" need windows wine browser video games desktops clang package python pytest
  configure_sanitized
  # The second call below waits for this one, and tells any errors.
  when_idle stage "the build with ASan and UBSan" build_sanitized
  stage "the libraries for Windows" build_windows_libraries
  stage "the build for Windows" build_windows
  stage "the build of the slow tests" compile release tests/libXxf86vm.so.1 tests/libcolord-databases.so tests/slow-tests
  say "under Wine, Mutter and Chromium"
  # Each shard sets Wine up anew.
  shards=$cores stage "the tests under Wine, Mutter and Chromium" run_gtest "${build:?}/release/tests/slow-tests"
  run_check "the zip for Windows" test_zip
  run_check "the package" test_package
  run_check "the subproject" "$root/tests/install/subproject.sh"
  run_check "the Python package, from its wheel" test_wheel
  build_sanitized
  say "under ASan and UBSan"
  stage "the tests under ASan and UBSan" run_gtest "$build/sanitized/tests/tests"
}

run_tests() {
  case "${1:-}" in
    "" | --all)
      stage "the release build, with its packages" build_tests
      stage "the tests" run_gtest "$build/release/tests/tests"
      run_check "the check on the order of the folders" "$root/tests/lint/layers.sh"
      run_check "the manual's examples and links" "$root/tests/manual.py"
      [ $# = 0 ] || run_slow_tests
      ;;
    --slow)
      build_tests
      run_slow_tests
      ;;
    --arm)
      need arm
      configure_cross arm -Dtests=true
      compile arm
      run_gtest qemu-aarch64 "$build/arm/tests/kernel-tests"
      ;;
    --threads)
      configure_clang threads thread
      compile threads tests/tests tools/gammalut/gammalut
      # Clang's OpenMP runtime is not instrumented, and says so itself. The sanitizer cannot start under
      # the limit on file size that stands for a full disk.
      TSAN_OPTIONS=ignore_noninstrumented_modules=1 run_gtest "$build/threads/tests/tests" '--gtest_filter=*Batch*:*Threads*-*FullDisk*'
      ;;
    *)
      usage >&2
      exit 2
      ;;
  esac
  echo "$passed passed, $failed failed, $skipped skipped"
  [ "$failed" = 0 ]
}

run_fuzzers() {
  local seconds=${1:-300} folder=$build/fuzz
  shift || true
  configure_clang fuzz address,undefined,float-cast-overflow,fuzzer-no-link -Dfuzzers=true
  compile fuzz tests/fuzzer tests/make-seeds
  "$folder/tests/make-seeds" "$folder/seeds"
  [ $# -gt 0 ] || set -- "$folder"/seeds/*
  # shellcheck disable=SC2016  # expanded by the inner shell
  basename -a "$@" | xargs -P "${FUZZ_JOBS:-$cores}" -I '{}' bash -c '
    if FUZZ_TARGET=$2 "$1/tests/fuzzer" -max_total_time="$3" -timeout=10 -rss_limit_mb=2048 -malloc_limit_mb=1024 \
      -artifact_prefix="$1/$2-" "$1/seeds/$2" >"$1/$2.log" 2>&1; then
      echo "$2: $(tail -n 1 "$1/$2.log")"
    else
      echo "$2: FAILED, see $1/$2.log" && exit 1
    fi' - "$folder" '{}' "$seconds"
}
