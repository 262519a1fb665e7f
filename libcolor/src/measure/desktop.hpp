// The monitor that shows the patches: which one it is, whether it is bare, and its gamma table, borrowed.
#pragma once

#include "color/measure.hpp"

namespace color::detail {

class BorrowedTable {
 public:
  enum class Use {
    kWatch,   // the display is measured as it stands
    kBare,    // loads the identity, refuses what else changes the patches, and warns where something may
    kBarePq,  // the same, but the monitor may be in HDR mode
  };

  BorrowedTable(const PatchOptions& options, Use use, FindingSink findings);
  // Restores the original ramp.
  ~BorrowedTable();
  BorrowedTable(const BorrowedTable&) = delete;
  BorrowedTable& operator=(const BorrowedTable&) = delete;

  // Both are empty where the desktop does not tell its monitors.
  [[nodiscard]] const Monitor& monitor() const { return monitor_; }
  [[nodiscard]] const std::vector<Monitor>& monitors() const { return monitors_; }
  // What the table holds, where it can be read.
  [[nodiscard]] const std::optional<Ramp>& held() const { return held_; }
  // False where the desktop or the ramp does not allow it, and the identity stays.
  bool load(const Ramp& ramp);
  // Throws Error where another program has replaced what was loaded.
  void require_unchanged();

 private:
  std::optional<Loader> loader_;
  std::vector<Monitor> monitors_;
  Monitor monitor_;
  std::optional<Ramp> found_;
  // The loaded ramp, as it was read back.
  std::optional<Ramp> held_;
  std::shared_ptr<void> awake_;
};

// The profile of the monitor that shows the patches. Nothing where it has none, or the desktop does not tell.
std::optional<File> profile_installed_for(const PatchOptions& options);

}  // namespace color::detail
