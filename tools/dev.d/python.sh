# shellcheck shell=bash
# The Python package's wheel, and its tests. Debian's build tools are for Debian's own interpreter.

python=/usr/bin/python3

# build_wheel NAME PIP_OPTION...: in build/NAME, which keeps its objects. Prints the wheel's path.
build_wheel() {
  need tools headers build python
  local folder=${build:?}/$1
  shift
  say "building the wheel; the first build takes a few minutes"
  mkdir -p "$folder"
  rm -f "$folder"/*.whl
  # meson-python 0.12 takes this file, which any build leaves, to mean that the folder is set up already.
  [ -f "$folder/meson/build.ninja" ] || rm -f "${root:?}/.mesonpy-native-file.ini"
  "$python" -m pip wheel --quiet --no-build-isolation --no-deps --no-index --wheel-dir "$folder" \
    --config-settings "builddir=$folder/meson" "$@" "${root:?}" >&2 </dev/null || return
  echo "$folder"/*.whl
}

# try_wheel WHEEL ARGUMENT...: runs Python with it, in a virtual environment outside the checkout.
try_wheel() {
  local work status=0
  work=$(mktemp -d)
  "$python" -m venv --system-site-packages --without-pip "$work"
  "$work/bin/python" -m pip install --quiet --no-index "$1"
  (cd "$work" && PATH=$build/release/tools/gammalut:$PATH bin/python -B "${@:2}") || status=1
  rm -r "$work"
  return $status
}

# Unoptimised, the wheel builds several times as fast.
test_wheel() {
  need pytest
  local wheel
  wheel=$(CXXFLAGS=${CI:+-Werror} build_wheel python-tests --config-settings setup-args=-Doptimization=0)
  try_wheel "$wheel" -m pytest -q -p no:cacheprovider "$root/tests/python"
}
