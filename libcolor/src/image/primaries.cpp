// Converting an OpenEXR image from its own primaries to Rec. 709's.
#include <ImfStandardAttributes.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "color/error.hpp"
#include "image/strips.hpp"

namespace color::detail {
namespace {

Xyz xyz_at(const Imath::V2f& point) { return {point.x, point.y, 1.0 - point.x - point.y}; }
Xyz white_at(const Imath::V2f& point) { return scaled(xyz_at(point), 1.0 / point.y); }

}  // namespace

std::optional<Matrix> matrix_to_rec709(const Imf::Header& header) {
  if (!Imf::hasChromaticities(header)) return std::nullopt;
  const Imf::Chromaticities& own = Imf::chromaticities(header);
  const Imf::Chromaticities usual;
  const auto same = [](const Imath::V2f& a, const Imath::V2f& b) { return (a - b).length() < 5e-4F; };
  if (same(own.red, usual.red) && same(own.green, usual.green) && same(own.blue, usual.blue) &&
      same(own.white, usual.white))
    return std::nullopt;

  Matrix matrix = adding_up_to({xyz_at(own.red), xyz_at(own.green), xyz_at(own.blue)}, white_at(own.white));
  // An XYZ image (red's y is 0) has white E only to scale its channels, so D65 is taken as its neutral.
  const Imath::V2f neutral = Imf::hasAdoptedNeutral(header) ? Imf::adoptedNeutral(header)
                                                            : (own.red.y == 0 ? usual.white : own.white);
  matrix = multiply(invert(srgb_matrix()), multiply(adaptation(white_at(neutral), to_xyz(kD65)), matrix));
  for (std::size_t i = 0; i < 9; ++i) {
    if (!(std::abs(matrix[i / 3][i % 3]) < 1e6))
      throw Error("the primaries and white span no colours", "Correct or remove the attribute",
                  "attribute chromaticities");
  }
  return matrix;
}

std::string primaries_in(const Imf::Header& header) {
  const Imf::Chromaticities& own = Imf::chromaticities(header);
  return fmt::format("red {:.3f}, {:.3f}; green {:.3f}, {:.3f}; blue {:.3f}, {:.3f}; white {:.4f}, {:.4f}",
                     own.red.x, own.red.y, own.green.x, own.green.y, own.blue.x, own.blue.y, own.white.x,
                     own.white.y);
}

Imf::Header as_rec709(Imf::Header header) {
  Imf::chromaticities(header) = {};
  if (Imf::hasAdoptedNeutral(header)) Imf::adoptedNeutral(header) = Imf::Chromaticities().white;
  return header;
}

void mix_channels(const Matrix& matrix, Strip& strip) {
  auto& [red, green, blue] = strip.colour;
  // One channel's NaN or infinity must not make the others NaN.
  const auto finite = [](float value) {
    return std::isnan(value) ? 0.0 : std::clamp<double>(value, -1e20, 1e20);
  };
  for (std::size_t i = 0; i < red.size(); ++i) {
    const Xyz mixed = multiply(matrix, Xyz{finite(red[i]), finite(green[i]), finite(blue[i])});
    for (std::size_t c = 0; c < 3; ++c) strip.colour[c][i] = static_cast<float>(mixed[c]);
  }
}

}  // namespace color::detail
