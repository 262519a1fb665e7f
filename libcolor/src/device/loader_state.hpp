#pragma once

#include "device/system.hpp"

namespace color::detail {

struct LoaderState {
  // A ramp that was loaded.
  struct Kept {
    Monitor monitor;
    Ramp ramp;
    OnLimit on_limit;
    // `ramp` as prepare() sampled it. It serves for as long as the monitor's table has that size.
    std::optional<Table> table{};
    // The table as read back after loading, since a driver may keep fewer bits.
    Words taken{};
    bool away = false;
    // The last failure that was reported, so that it is not repeated.
    std::string problem{};
  };

  // Throws Error where the monitor has no table.
  [[nodiscard]] Words read(const Monitor& monitor) const;
  [[nodiscard]] Words words_for(const Kept& ramp, FindingSink findings) const;
  void load(Kept& ramp, FindingSink findings) const;
  void load_and_keep(Kept ramp, FindingSink findings);
  [[nodiscard]] bool holds(const Kept& ramp, FindingSink findings) const;

  std::unique_ptr<System> system;
  std::vector<Kept> kept{};
};

Error no_table(const std::string& monitor);

}  // namespace color::detail
