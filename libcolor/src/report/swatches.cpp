#include "report/swatches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

std::string swatches_of(std::vector<ColourPatch> colours, const Xyz& white, std::string_view lead) {
  constexpr std::size_t kMostSwatches = 48;
  if (colours.empty()) return "";
  const std::size_t count = colours.size();
  std::ranges::stable_sort(colours, std::greater{}, &ColourPatch::delta_e);
  colours.resize(std::min(count, kMostSwatches));
  const Matrix to_page = multiply(invert(srgb_matrix()), adaptation(white, to_xyz(kD65)));
  const auto css = [&, encode = Curve::srgb().inverse()](const Xyz& colour) {
    std::string text = "#";
    for (const double linear : multiply(to_page, colour))
      text += fmt::format("{:02x}", std::lround(255 * encode(linear > 0 ? std::min(linear, 1.0) : 0)));
    return text;
  };
  std::string out = fmt::format(
      "<h2>The colours</h2>\n<p>{} {} The swatches are held to sRGB.</p>\n<div class=\"swatches\">\n",
      escape_markup(lead),
      count > kMostSwatches ? fmt::format("These are the worst {} of {}.", kMostSwatches, count)
                            : "The worst come first.");
  for (const ColourPatch& patch : colours) {
    out += fmt::format(
        "<div><i style=\"background:{}\"></i><i "
        "style=\"background:{}\"></i><b>{:.2f}</b><small>{:.0f}</small></div>\n",
        css(patch.wanted), css(patch.measured), patch.delta_e, fmt::join(scaled(patch.level, 255), " "));
  }
  return out + "</div>\n";
}

}  // namespace color::detail
