// An X server of the test's own, whose gamma table is read through Xlib, not through the library.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "color/table.hpp"
#include "support/process.hpp"

namespace test {

using Words = std::array<std::vector<std::uint16_t>, 3>;

Words as_words(const color::GdiRamp& ramp);

class XServer {
 public:
  // Xvfb has one table of 256 entries, and Xorg's dummy driver at depth 30 tables of 1024.
  enum class Kind { kXvfb, kDummy };
  explicit XServer(Kind kind);

  // Such as ":3".
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Words table() const;
  void set_root_property(const std::string& property, const std::string& bytes) const;

  void set_edid(const std::string& bytes) const;
  // RandR monitors side by side, each from its x to the next one's or to the edge.
  void set_monitors(const std::vector<std::pair<std::string, int>>& starts) const;

 private:
  Scratch folder_;
  std::unique_ptr<Process> process_;
  std::string name_;
};

}  // namespace test
