#pragma once

#include <optional>
#include <string>

#include "color/tone.hpp"
#include "colorimetry/spaces.hpp"
#include "signal/encoding.hpp"

namespace color::detail {

// The name that parse_tone() takes.
std::string tone_name(const Tone& tone);
// describe(), with a white that has a name, such as D65 or 5800K, under that name. For people, not programs.
std::string describe_as_typed(const Target& target);

// "sRGB", or the six numbers of a gamut that has no name.
std::string gamut_name(const Primaries& gamut);

// The whole target as lines of text, and back. Throws Error for a damaged value.
std::string record_of(const Target& target);
Target parse_record(std::string_view text);
// The first line of a file that holds only such a record.
inline constexpr std::string_view kTargetFileMark = "# A target, made by libcolor.";

void require_gamut_can_be_measured(const Target& target);
// From linear RGB to XYZ for the target's gamut, where `span` is white above black. Throws for a target that
// can have none.
Matrix gamut_matrix(const Target& target, const Xyz& span);

// A target's tone curve on a display of a given black and white, in cd/m2.
class ToneScale {
 public:
  ToneScale(const Target& target, double black, double white);

  // How far from black toward white the light should be, in 0..1.
  [[nodiscard]] double fraction(double signal) const;
  // The grey that is wanted. It lies on the line from black to white, unless it is another display's.
  [[nodiscard]] Xyz colour(double signal, const Xyz& black, const Xyz& white) const;

 private:
  [[nodiscard]] double unscaled(double signal) const;

  Target target_;
  // The calibrated black in cd/m2, and its fraction of the way from the display's own black to white.
  double black_;
  double lift_ = 0;
  double white_;
  // The stretch of the tone curve that the signal runs over, and the curve at its ends.
  double low_ = 0;
  double high_ = 1;
  double at_black_ = 0;
  double at_white_ = 1;
};

// dE2000 against `white`, or for PQ dE ITP, where `scale` is cd/m2 for each unit of Y.
double target_difference(const Target& target, const Xyz& a, const Xyz& b, const Xyz& white, double scale,
                         bool has_chromaticity);

// cd/m2 for each unit of Y, or 1 for a target that needs none. Throws where it does and none is known.
double luminance_scale_for(const Target& target, std::optional<double> known);

}  // namespace color::detail
