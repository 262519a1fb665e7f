#include "base/errors.hpp"
#include "measure/screen.hpp"

namespace color::detail {

std::unique_ptr<Screen> open_window(const Monitor& /*monitor*/, const std::vector<Monitor>& /*monitors*/,
                                    const PatchOptions& /*options*/) {
  refuse_without("xcb-randr", "x11", "showing patches in a window");
}

}  // namespace color::detail
