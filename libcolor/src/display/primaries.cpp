// One display from another, with other primaries.
#include <algorithm>

#include "base/errors.hpp"
#include "display/evidence.hpp"
#include "display/gamut.hpp"
#include "display/grey_axis.hpp"
#include "display/mixing.hpp"
#include "display/statistics.hpp"

namespace color::detail {

Primaries primaries_of(const DisplayModel& display) {
  const auto of = [&](const Rgb& level) {
    return chromaticity(minus(display.light(level), display.light({})));
  };
  return {of({1, 0, 0}), of({0, 1, 0}), of({0, 0, 1})};
}

DisplayModel with_primaries(const DisplayModel& display, const Primaries& primaries,
                            std::optional<Chromaticity> white) {
  const Chromaticity own = chromaticity(display.light(kGreys));
  for (const Chromaticity each : {own, white.value_or(own)}) {
    if (const char* fault = fault_in(primaries, each))
      throw Error(std::string("the primaries that are given ") + fault, "Check " + option("primaries"));
  }
  const Matrix to_amounts = invert(rgb_matrix(primaries, own));
  const Matrix to_light = rgb_matrix(primaries, white.value_or(own));
  const auto from_greys = [&](const std::function<Xyz(const Rgb&)>& light) {
    return [=, has_colour = display.has_chromaticity](const Rgb& level) {
      Rgb amounts{};
      for (std::size_t c = 0; c < 3; ++c) {
        const Xyz grey = light(scaled(kGreys, level[c]));
        amounts[c] = has_colour ? dot(to_amounts[c], grey) : grey[1];
      }
      return multiply(to_light, amounts);
    };
  };
  DisplayModel changed = display;
  changed.light = from_greys(display.light);
  changed.has_primaries = changed.has_chromaticity = true;
  if (const Evidence* known = evidence_of(display)) {
    Evidence evidence = *known;
    for (Reading& row : evidence.readings.rows) row.xyz = multiply(to_light, multiply(to_amounts, row.xyz));
    Coverage coverage = *known->coverage;
    coverage.smooth = from_greys(coverage.smooth);
    evidence.coverage = std::make_shared<const Coverage>(std::move(coverage));
    set_evidence(changed, std::move(evidence));
  }
  return changed;
}

DisplayModel without_matrix(const DisplayModel& described, const Matrix& matrix) {
  const Matrix mix = mixing_by_windows(matrix).rows;
  const Matrix undo = invert(mix);
  const Rgb white = multiply(mix, Rgb{1, 1, 1});
  if (!(std::ranges::min(white) > 0.05 && dot(undo[0], undo[0]) + dot(undo[1], undo[1]) < 1e4)) {
    throw Error("the matrix cannot be undone, so the display behind it is unknown",
                "Start from readings, or from a profile without a matrix", "tag MHC2");
  }
  const GreyAxis axis(described);
  DisplayModel display = described;
  display.light = [mix, white, black = axis.black(), primaries = multiply(axis.primaries(), undo),
                   response = axis.response(), decode = Curve::srgb(),
                   encode = Curve::srgb().inverse()](const Rgb& level) {
    Rgb amounts{};
    for (std::size_t c = 0; c < 3; ++c) {
      // The grey that sends this level tells its light. Above white's, light is as Windows takes it to be.
      const double share = decode(level[c]) / white[c];
      const double grey = encode(std::clamp(share, 0.0, 1.0));
      amounts[c] = dot(mix[c], each_of(response, {grey, grey, grey})) * std::max(share, 1.0);
    }
    return plus(black, multiply(primaries, amounts));
  };
  return display;
}

}  // namespace color::detail
