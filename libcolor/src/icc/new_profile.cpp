// The tags that describe a display.
#include <fmt/core.h>

#include "icc/display.hpp"
#include "model/grey_axis.hpp"

namespace color::detail {
namespace {

std::vector<std::uint16_t> entries_for(const Curve& curve) {
  const Grid grid = Grid::even(1024);
  std::vector<float> values(grid.size());
  std::vector<std::uint16_t> words(grid.size());
  resample(curve, grid, values);
  quantize(values, words);
  return words;
}

}  // namespace

Draft new_profile(const DisplayModel& display, int version) {
  if (version != 2 && version != 4)
    throw Error(fmt::format("ICC version {} is not written", version), "Use 2 or 4");
  const GreyAxis axis(display);
  const Xyz white = scaled(axis.white(), 1 / axis.white()[1]);
  const Matrix adapt = adaptation(white, kPcsWhite);
  // Black in linear RGB. Each primary then carries 1 + black[c] at white.
  const Rgb black = multiply(invert(axis.primaries()), axis.black());

  Draft draft{version};
  draft.set("desc", Text{"Display"});
  draft.set("cprt", Text{"No copyright claimed"});
  draft.set("wtpt", version == 2 ? white : kPcsWhite);
  if (version == 4) draft.set("chad", adapt);
  for (std::size_t c = 0; c < 3; ++c) {
    const std::string channel(1, "rgb"[c]);
    Rgb linear_rgb{};
    linear_rgb[c] = (1 + black[c]) / axis.white()[1];
    draft.set(channel + "XYZ", multiply(adapt, multiply(axis.primaries(), linear_rgb)));
    draft.set(channel + "TRC",
              entries_for(axis.response()[c].then(Curve::power(1, black[c] / (1 + black[c]), 1))));
  }
  if (display.luminance_scale) draft.set("lumi", Xyz{0, axis.white()[1] * *display.luminance_scale, 0});
  return draft;
}

}  // namespace color::detail
