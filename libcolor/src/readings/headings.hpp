// What one heading of a table of readings says.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace color::detail {

// What a word in a heading may stand for. The words are listed in headings.cpp.
enum class Sense : std::uint8_t {
  kIgnored,  // neither level nor measurement, whatever else the heading says
  kTarget,   // what should be measured, not what was
  kDeltaE,
  kLuminance,
  kLightness,    // CIELAB's L*
  kMeasured,     // luminance, if nothing else is
  kIlluminance,  // the same, and after that: beside another reading it is more likely the room's light
  kRepeat,       // with a number, one of several measurements; alone, their count
  kValue,        // a level; or a measurement, beside a plainer level
  kGun,          // its cells name channels
  kRed,
  kGreen,
  kBlue,
  kGrey,
  kCount,  // a level, if nothing else is
  kLevel,
  kLevelSent,  // the level that reached the display, beside the one that was asked for
};

// The factor to cd/m2 of the unit that a heading names, or 0 for a relative unit.
std::optional<double> unit_in(std::string_view heading);

class Heading {
 public:
  explicit Heading(std::string_view text);

  [[nodiscard]] bool is(Sense sense) const { return (senses_ >> static_cast<unsigned>(sense) & 1U) != 0; }
  void set(Sense sense, bool on = true);

  // Whether the heading is plainly that of luminance or Y.
  [[nodiscard]] bool is_luminance() const { return letter == 'y' || is(Sense::kLuminance); }
  [[nodiscard]] bool is_measurement() const { return letter != 0 || is(Sense::kLuminance); }
  [[nodiscard]] bool is_known() const { return senses_ != 0 || letter != 0 || primed != 0; }
  [[nodiscard]] std::optional<std::size_t> channel() const;
  // Confidence that the column is the drive level: 0 for none, and certain from kPlainLevel up.
  [[nodiscard]] int level_rank() const;
  static constexpr int kPlainLevel = 3;

  // 'x', 'y' or 'z', and whether that stands in lower case.
  char letter = 0;
  bool small = false;
  // 'u' or 'v', for u' and v'.
  char primed = 0;
  // The heading in lower case, where it is a single letter.
  char initial = 0;

 private:
  std::uint32_t senses_ = 0;
};

}  // namespace color::detail
