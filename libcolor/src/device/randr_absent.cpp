#include "device/randr.hpp"

namespace color::detail {
namespace {

[[noreturn]] void refuse() {
  throw Error("this build has no X11 support",
              "Build with -Dx11=enabled, or on Windows use gammalut-load.exe");
}

}  // namespace

std::vector<X11Output> randr_outputs(const std::string& /*server*/) { refuse(); }
Words randr_read(const X11Output& /*output*/) { refuse(); }
void randr_write(const X11Output& /*output*/, const Words& /*words*/) { refuse(); }

}  // namespace color::detail
