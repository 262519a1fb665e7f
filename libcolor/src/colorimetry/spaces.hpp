// Colour spaces and transfer functions from the standards. Free of Eigen, for the Windows loader.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "color/colorimetry.hpp"

namespace color::detail {

using Lab = std::array<double, 3>;
// Three rows.
using Matrix = std::array<std::array<double, 3>, 3>;

inline constexpr double kDegree = std::numbers::pi / 180;

// The white of ICC's connection space.
inline constexpr Xyz kPcsWhite{0.9642, 1, 0.8249};

Xyz multiply(const Matrix& matrix, const Xyz& vector);
Matrix multiply(const Matrix& left, const Matrix& right);
double determinant(const Matrix& m);
// Holds infinities or NaN for a singular matrix.
Matrix invert(const Matrix& m);

inline Xyz scaled(const Xyz& colour, double factor) {
  return {colour[0] * factor, colour[1] * factor, colour[2] * factor};
}
inline Xyz plus(const Xyz& a, const Xyz& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Xyz minus(const Xyz& a, const Xyz& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline double dot(const Xyz& a, const Xyz& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Matrix transposed(const Matrix& m) {
  return {{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}};
}

inline double xy_distance(Chromaticity a, Chromaticity b) { return std::hypot(a.x - b.x, a.y - b.y); }

// Whether `sum` is a mix of three colours, one a row, with each weight in 0.01..100.
bool is_mix_of(const Matrix& colours, const Xyz& sum);
// The rows of `colours` as columns, scaled so that they add up to `sum`.
Matrix adding_up_to(Matrix colours, const Xyz& sum);
// Whether three chromaticities lie as red, green and blue do, relative to each other.
inline bool are_red_green_blue(const std::array<Chromaticity, 3>& seen) {
  return seen[0].x > std::max(seen[1].x, seen[2].x) && seen[1].y > seen[0].y && seen[0].y > seen[2].y;
}
// Why the primaries cannot be a display's, such as "lie outside all colours". Null where they can.
const char* fault_in(const Primaries& primaries, Chromaticity white);
// From linear RGB to XYZ, for those primaries and that white with Y = 1.
Matrix rgb_matrix(const std::array<Chromaticity, 3>& primaries, Chromaticity white);
// From linear sRGB to XYZ, with white at D65 and Y = 1.
const Matrix& srgb_matrix();
Rgb to_linear_srgb(const Xyz& colour);
// ITU-R BT.2020's, which are those of a PQ signal.
inline constexpr std::array<Chromaticity, 3> kBt2020Primaries{
    {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}}};
// Bradford's chromatic adaptation.
Matrix adaptation(const Xyz& from, const Xyz& to);

// CIELAB's cube root with its linear toe, which goes on below 0.
double lab_root(double ratio);
Lab to_lab(const Xyz& colour, const Xyz& white);
// CIEDE2000, after Sharma, Wu and Dalal (2005).
double delta_e_2000(const Lab& first, const Lab& second);

// Readings of luminance alone can differ in lightness only.
inline double difference(const Xyz& a, const Xyz& b, const Xyz& white, bool has_chromaticity) {
  if (has_chromaticity) return delta_e(a, b, white);
  return delta_e({a[1], a[1], a[1]}, {b[1], b[1], b[1]}, {white[1], white[1], white[1]});
}

// The Planckian locus, for 1000..25000 K.
Chromaticity black_body(double kelvin);

// Light in 0..1 for a signal of L* / 100.
double lstar_light(double signal);
// SMPTE ST 2084, in cd/m2, and its inverse. Less than no light counts as none.
double pq_luminance(double signal);
double pq_signal(double luminance);
// ITU-R BT.2124's I, T and P for a colour in cd/m2, scaled so that their distance is dE ITP.
Xyz to_itp(const Xyz& colour);
double delta_e_itp(const Xyz& a, const Xyz& b);
// DICOM PS3.14: cd/m2 at a just-noticeable-difference index in 1..1023, and its exact inverse.
double gsdf_luminance(double index);
double gsdf_index(double luminance);

}  // namespace color::detail
