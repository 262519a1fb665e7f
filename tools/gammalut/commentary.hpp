#pragma once

#include <array>
#include <string>
#include <vector>

#include "color/batch.hpp"
#include "gammalut/progress.hpp"

namespace cli {

// A batch's progress, warnings and closing summary.
class Commentary {
 public:
  void add(const color::BatchItem& item);
  // Prints what was found about the lots, and returns the closing lines.
  std::string finish(const color::Batch& batch, const std::vector<color::Lot>& lots);
  [[nodiscard]] bool has_failure() const { return has_failure_; }

 private:
  Progress progress_;
  // For each status.
  std::array<std::size_t, 6> counts_{};
  std::size_t done_ = 0;
  std::size_t warned_ = 0;
  std::size_t poor_ = 0;
  bool has_failure_ = false;
};

}  // namespace cli
