// Files made by the project's own code: for tests, fuzzers' seeds and the samples in data/.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "color/color.hpp"

namespace test {

inline constexpr double kStep = 1.0 / 65535;

// A calibration with a raised black, a lowered white and small dips, as real ones have.
color::GdiRamp bumpy_words();
color::Ramp bumpy_ramp();

// Profiles and tags are put together here byte by byte, not by the library's writers.
using Tags = std::vector<std::pair<std::string, std::string>>;
std::string big_endian(std::uint64_t value, int bytes);
std::string fixed(double value);
// A gamma 2.2, sRGB display of 120 cd/m2 with those tags too; one with a usual tag's name replaces it.
std::string profile_with(const Tags& tags);
std::string vcgt_table(int channels, int width, const std::vector<int>& values);
std::string vcgt_of(const color::GdiRamp& words);
std::string vcgt_formula(const std::array<std::array<double, 3>, 3>& gamma_min_max);
std::string ms00(const std::string& curves_xml);
std::string mhc2(const std::vector<double>& table, double peak, double red_from_green);
std::string compressed_cxf(const std::string& xml);

std::string utf16(const std::string& ascii, bool big = false);
std::string replaced(std::string text, const std::string& from, const std::string& to);
std::string as_cxf(const color::Readings& readings);

// 1025 positions that crowd toward black.
std::vector<float> uneven_positions(std::size_t count = 1025);

}  // namespace test
