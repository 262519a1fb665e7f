#include "colorimetry/spaces.hpp"

#include <algorithm>
#include <cmath>

namespace color {
namespace detail {
namespace {

double square(double x) { return x * x; }
double length(double a, double b) { return std::sqrt(a * a + b * b); }

// sqrt(C^7 / (C^7 + 25^7))
double chroma_weight(double chroma) {
  const double seventh = square(square(chroma) * chroma) * chroma;
  return std::sqrt(seventh / (seventh + 6103515625.0));
}

// In 0..360 degrees.
double hue_of(double a, double b) {
  const double hue = a == 0 && b == 0 ? 0 : std::atan2(b, a) / kDegree;
  return hue < 0 ? hue + 360 : hue;
}

}  // namespace

Xyz multiply(const Matrix& matrix, const Xyz& vector) {
  Xyz out{};
  for (std::size_t r = 0; r < 3; ++r) {
    out[r] = matrix[r][0] * vector[0] + matrix[r][1] * vector[1] + matrix[r][2] * vector[2];
  }
  return out;
}

Matrix multiply(const Matrix& left, const Matrix& right) {
  Matrix out{};
  for (std::size_t r = 0; r < 3; ++r) {
    for (std::size_t k = 0; k < 3; ++k) out[r] = plus(out[r], scaled(right[k], left[r][k]));
  }
  return out;
}

double determinant(const Matrix& m) {
  return dot(m[0], {m[1][1] * m[2][2] - m[1][2] * m[2][1], m[1][2] * m[2][0] - m[1][0] * m[2][2],
                    m[1][0] * m[2][1] - m[1][1] * m[2][0]});
}

Matrix invert(const Matrix& m) {
  Matrix out{};
  for (std::size_t r = 0; r < 3; ++r) {
    for (std::size_t c = 0; c < 3; ++c) {
      out[c][r] = m[(r + 1) % 3][(c + 1) % 3] * m[(r + 2) % 3][(c + 2) % 3] -
                  m[(r + 1) % 3][(c + 2) % 3] * m[(r + 2) % 3][(c + 1) % 3];
    }
  }
  for (auto& row : out) row = scaled(row, 1 / determinant(m));
  return out;
}

bool is_mix_of(const Matrix& colours, const Xyz& sum) {
  return std::ranges::all_of(multiply(invert(transposed(colours)), sum),
                             [](double share) { return share > 0.01 && share < 100; });
}

Matrix adding_up_to(Matrix colours, const Xyz& sum) {
  const Xyz share = multiply(invert(transposed(colours)), sum);
  for (std::size_t c = 0; c < 3; ++c) colours[c] = scaled(colours[c], share[c]);
  return transposed(colours);
}

Matrix rgb_matrix(const std::array<Chromaticity, 3>& primaries, Chromaticity white) {
  Matrix colours{};
  for (std::size_t c = 0; c < 3; ++c)
    colours[c] = {primaries[c].x, primaries[c].y, 1 - primaries[c].x - primaries[c].y};
  return adding_up_to(colours, to_xyz(white));
}

const char* fault_in(const Primaries& primaries, Chromaticity white) {
  const std::array points{primaries[0], primaries[1], primaries[2], white};
  if (!std::ranges::all_of(points, [](Chromaticity point) { return point.y > 0; })) return "are blank";
  // Rounding, and makers' hopes, take a spectral red just past x + y = 1.
  if (std::ranges::any_of(points, [](Chromaticity point) { return point.x + point.y > 1.03; }))
    return "lie outside all colours";
  if (!are_red_green_blue(primaries)) return "are not red, green and blue, in that order";
  const auto is_share = [](double share) { return share > 0.001 && share < 1; };
  return std::ranges::all_of(rgb_matrix(primaries, white)[1], is_share) ? nullptr : "do not surround white";
}

const Matrix& srgb_matrix() {
  static const Matrix matrix = rgb_matrix({{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}}}, kD65);
  return matrix;
}

Rgb to_linear_srgb(const Xyz& colour) { return multiply(invert(srgb_matrix()), colour); }

Matrix adaptation(const Xyz& from, const Xyz& to) {
  constexpr Matrix kCones{{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};
  const Xyz before = multiply(kCones, from);
  const Xyz after = multiply(kCones, to);
  Matrix gained = kCones;
  for (std::size_t r = 0; r < 3; ++r) gained[r] = scaled(gained[r], after[r] / before[r]);
  return multiply(invert(kCones), gained);
}

double lab_root(double ratio) {
  return ratio > 216.0 / 24389 ? std::cbrt(ratio) : (24389.0 / 27 * ratio + 16) / 116;
}

Lab to_lab(const Xyz& colour, const Xyz& white) {
  const double x = lab_root(colour[0] / white[0]);
  const double y = lab_root(colour[1] / white[1]);
  const double z = lab_root(colour[2] / white[2]);
  return {116 * y - 16, 500 * (x - y), 200 * (y - z)};
}

double delta_e_2000(const Lab& first, const Lab& second) {
  const double stretch =
      1.5 - chroma_weight((length(first[1], first[2]) + length(second[1], second[2])) / 2) / 2;
  const double chroma1 = length(stretch * first[1], first[2]);
  const double chroma2 = length(stretch * second[1], second[2]);
  const double hue1 = hue_of(stretch * first[1], first[2]);
  const double hue2 = hue_of(stretch * second[1], second[2]);

  double turn = hue2 - hue1;
  double hue = (hue1 + hue2) / 2;
  if (chroma1 * chroma2 == 0) {
    hue = hue1 + hue2;
  } else if (std::abs(turn) > 180) {
    turn -= std::copysign(360, turn);
    hue += hue < 180 ? 180 : -180;
  }
  const double chroma = (chroma1 + chroma2) / 2;
  const double from_mid = square((first[0] + second[0]) / 2 - 50);
  const double t = 1 - 0.17 * std::cos((hue - 30) * kDegree) + 0.24 * std::cos(2 * hue * kDegree) +
                   0.32 * std::cos((3 * hue + 6) * kDegree) - 0.20 * std::cos((4 * hue - 63) * kDegree);
  const double dl = (second[0] - first[0]) / (1 + 0.015 * from_mid / std::sqrt(20 + from_mid));
  const double dc = (chroma2 - chroma1) / (1 + 0.045 * chroma);
  const double dh =
      2 * std::sqrt(chroma1 * chroma2) * std::sin(turn / 2 * kDegree) / (1 + 0.015 * chroma * t);
  const double rotation =
      -2 * chroma_weight(chroma) * std::sin(60 * kDegree * std::exp(-square((hue - 275) / 25)));
  return std::sqrt(dl * dl + dc * dc + dh * dh + rotation * dc * dh);
}

}  // namespace detail

Chromaticity chromaticity(const Xyz& colour) {
  const double sum = colour[0] + colour[1] + colour[2];
  return sum > 0 ? Chromaticity{colour[0] / sum, colour[1] / sum} : Chromaticity{};
}

Xyz to_xyz(Chromaticity chromaticity, double luminance) {
  const auto [x, y] = chromaticity;
  return {luminance * x / y, luminance, luminance * (1 - x - y) / y};
}

double delta_e(const Xyz& a, const Xyz& b, const Xyz& white) {
  return detail::delta_e_2000(detail::to_lab(a, white), detail::to_lab(b, white));
}

}  // namespace color
