#include "colorimetry/spaces.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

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

// For x >= 1e-3, within 2 ulp, and three times as fast as std::cbrt. Dividing the exponent by 3 is within 4%,
// and each Halley step trebles the digits.
double cube_root(double x) {
  if (x > 1e100) return std::cbrt(x);
  auto root = std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) / 3 + 0x2A9F7893'00000000);
  for (int step = 0; step < 3; ++step) {
    const double cube = root * root * root;
    root += root * (x - cube) / (2 * cube + x);
  }
  return root;
}

// A hue, as a direction in the plane of a* and b*.
struct Hue {
  double cos;
  double sin;

  [[nodiscard]] Hue plus(const Hue& other) const {
    return {cos * other.cos - sin * other.sin, sin * other.cos + cos * other.sin};
  }
};

// The hue half-way along the shorter turn from one to the other, and twice the sine of half that turn.
std::pair<Hue, double> half_way(const Hue& from, const Hue& to) {
  const double across = from.cos * to.sin - from.sin * to.cos;
  if (const Hue sum{from.cos + to.cos, from.sin + to.sin}; square(sum.cos) + square(sum.sin) > 1) {
    const double scale = 1 / length(sum.cos, sum.sin);
    return {{sum.cos * scale, sum.sin * scale}, 2 * across * scale};
  }
  // Nearly opposite hues cancel, so the mean is found at right angles to their difference. Between opposites
  // the standard turns toward the higher angle in 0..360 degrees, and rounding must not decide otherwise.
  const bool rises = std::abs(across) > 1e-9 ? across > 0 : (from.sin != 0 ? from.sin > 0 : from.cos > 0);
  const double chord = (rises ? 1 : -1) * length(to.cos - from.cos, to.sin - from.sin);
  return {{(to.sin - from.sin) / chord, (from.cos - to.cos) / chord}, chord};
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
                             [](double weight) { return weight > 0.01 && weight < 100; });
}

Matrix adding_up_to(Matrix colours, const Xyz& sum) {
  const Xyz weight = multiply(invert(transposed(colours)), sum);
  for (std::size_t c = 0; c < 3; ++c) colours[c] = scaled(colours[c], weight[c]);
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
  const auto is_fraction = [](double weight) { return weight > 0.001 && weight < 1; };
  return std::ranges::all_of(rgb_matrix(primaries, white)[1], is_fraction) ? nullptr
                                                                           : "do not surround white";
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
  return ratio > 216.0 / 24389 ? cube_root(ratio) : (24389.0 / 27 * ratio + 16) / 116;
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
  const double chroma = (chroma1 + chroma2) / 2;
  const double from_mid = square((first[0] + second[0]) / 2 - 50);
  const double dl = (second[0] - first[0]) / (1 + 0.015 * from_mid / std::sqrt(20 + from_mid));
  const double dc = (chroma2 - chroma1) / (1 + 0.045 * chroma);
  if (chroma1 * chroma2 == 0) return length(dl, dc);

  // Multiples of the hue are found by turning it, which needs no cosines.
  const auto [hue, chord] = half_way({stretch * first[1] / chroma1, first[2] / chroma1},
                                     {stretch * second[1] / chroma2, second[2] / chroma2});
  constexpr Hue kLess30{0.8660254037844387, -0.5};
  constexpr Hue kPlus6{0.9945218953682733, 0.10452846326765347};
  constexpr Hue kLess63{0.4539904997395468, -0.8910065241883679};
  const Hue twice = hue.plus(hue);
  const double t = 1 - 0.17 * hue.plus(kLess30).cos + 0.24 * twice.cos +
                   0.32 * twice.plus(hue).plus(kPlus6).cos - 0.20 * twice.plus(twice).plus(kLess63).cos;
  const double dh = std::sqrt(chroma1 * chroma2) * chord / (1 + 0.015 * chroma * t);
  // Only blues have the last term. Below 90 degrees it is under 1e-23.
  if (hue.cos > 0 && hue.sin >= 0) return std::sqrt(dl * dl + dc * dc + dh * dh);
  const double degrees = std::atan2(hue.sin, hue.cos) / kDegree + (std::signbit(hue.sin) ? 360 : 0);
  const double rotation =
      -2 * chroma_weight(chroma) * std::sin(60 * kDegree * std::exp(-square((degrees - 275) / 25)));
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
