// A program of a user's, built against the installed library and against the subproject.
#include <color/color.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  try {
    const color::Ramp calibration = color::read_ramp(argv[1]);
    color::write_file(
        argv[2], color::encode({.ramp = calibration}, {.capabilities = color::read_capabilities("dxvk")}));
  } catch (const color::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
