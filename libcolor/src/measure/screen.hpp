// Ways to show a patch, behind one interface.
#pragma once

#include <array>
#include <memory>

#include "color/measure.hpp"

namespace color::detail {

using Codes = std::array<int, 3>;

class Screen {
 public:
  virtual ~Screen() = default;
  [[nodiscard]] virtual int bits() const = 0;
  // Shows a centred patch on the fraction `area` of the screen. Without `on_black`, the desktop stays
  // visible.
  virtual void show(const Codes& codes, double area, bool on_black) = 0;
  // Throws Error where the patch may no longer be up.
  virtual void require_showing() {}
  // False for a generator on another computer.
  [[nodiscard]] virtual bool is_local() const { return true; }
};

// On that one of the desktop's monitors. Where it has no name, on the one that the options choose.
std::unique_ptr<Screen> open_window(const Monitor& monitor, const std::vector<Monitor>& monitors,
                                    const PatchOptions& options);
// Waits for the generator to connect.
std::unique_ptr<Screen> open_resolve(const std::string& address, int bits, const Dialogue& dialogue);

}  // namespace color::detail
