// What one heading of a table of readings says.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace color::detail {

// What a word in a heading may stand for. The words are listed in headings.cpp.
enum class Sense : std::uint8_t {
  kAside,   // neither level nor light, whatever else the heading says
  kWanted,  // what should be measured, not what was
  kDeltaE,
  kLuminance,
  kLightness,  // CIELAB's L*
  kMeasured,   // luminance, if nothing else is
  kRepeat,     // with a number, one of several measurements; alone, their count
  kValue,      // a level; or a measurement, beside a plainer level
  kGun,        // its cells name channels
  kRed,
  kGreen,
  kBlue,
  kGrey,
  kCount,  // a level, if nothing else is
  kLevel,
  kLevelSent,  // the level that reached the display, beside the one that was asked for
};

// The unit of light that a heading names, as a whole word: cd/m2 for each of it, or 0 for one that is
// relative.
std::optional<double> unit_in(std::string_view heading);

class Heading {
 public:
  explicit Heading(std::string_view text);

  [[nodiscard]] bool is(Sense sense) const { return (senses_ >> static_cast<unsigned>(sense) & 1U) != 0; }
  void set(Sense sense, bool on = true);

  // Whether it is plainly that of luminance or Y.
  [[nodiscard]] bool is_luminance() const { return letter == 'y' || is(Sense::kLuminance); }
  [[nodiscard]] bool is_light() const { return letter != 0 || is(Sense::kLuminance); }
  [[nodiscard]] bool is_known() const { return senses_ != 0 || letter != 0 || primed != 0; }
  [[nodiscard]] std::optional<std::size_t> channel() const;
  // How surely it is the level: from kPlainLevel up it is, and at 0 it is not.
  [[nodiscard]] int level_rank() const;
  static constexpr int kPlainLevel = 3;

  // 'x', 'y' or 'z', and whether that stands in lower case.
  char letter = 0;
  bool small = false;
  // 'u' or 'v', for u' and v'.
  char primed = 0;
  // The heading's only letter, in lower case, where it is no more than that.
  char initial = 0;

 private:
  std::uint32_t senses_ = 0;
};

}  // namespace color::detail
