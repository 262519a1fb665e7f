#include "device/desktop.hpp"

namespace color::detail {

std::unique_ptr<System> open_drm() { throw lacking("the drm backend", "libdrm", "drm"); }

}  // namespace color::detail
