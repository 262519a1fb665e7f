// For the core library on Linux, which links no window system.
#include "device/installed.hpp"

namespace color::detail {

InstalledCalibration calibration_for_game(const std::string& /*monitor*/, FindingSink /*findings*/) {
  throw Error("on Linux the core library cannot ask the desktop for a monitor's profile",
              "Link the whole libcolor for that. A slider in a shader needs no calibration");
}

}  // namespace color::detail
