#include "common/command.hpp"
#include "common/full_screen.hpp"

namespace cli {

void hold_in_full_screen(Api /*api*/, const color::Monitor& /*monitor*/, const color::Ramp& /*ramp*/,
                         std::optional<double> /*seconds*/, color::FindingSink /*findings*/) {
  throw UsageError("--api is for Windows");
}

std::string full_screen_capabilities(const color::Monitor& /*monitor*/) {
  throw UsageError("--caps is for Windows; elsewhere give --points the table's size");
}

}  // namespace cli
