// Code shared by the formats of integers.
#pragma once

#include <optional>

#include "formats/rows.hpp"
#include "output/rules.hpp"

namespace color::detail {

inline constexpr Shape kIntegerShape{.usual_points = 256, .holds_integers = true};
inline constexpr Shape kUnmarkedIntegerShape{
    .usual_points = 256, .records_signal = false, .holds_integers = true};

// A table's entry count and depth. The numbers alone show neither their full scale nor a truncation.
struct IntegerSize {
  std::size_t entries = 0;
  int bits = 0;

  [[nodiscard]] double top() const { return (1 << bits) - 1; }
};

// Writes a size as "256 entries of 12 bits", and parses the first such phrase in a text.
std::string describe_size(const Output& output);
std::optional<IntegerSize> parse_integer_size(std::string_view text);

// The table's heights, from 0 to 2^bits - 1.
Words integers_of(const Output& output);

// From red, then green, then blue. Throws where they are not as many as `size` says.
Ramp ramp_of_integers(const std::vector<double>& numbers, IntegerSize size);
// Throws for a number that is not an integer, or is out of range.
double integer_at(std::optional<double> number, std::string_view word, IntegerSize size, std::size_t line);

}  // namespace color::detail
