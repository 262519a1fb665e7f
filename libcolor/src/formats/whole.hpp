// What the formats of whole numbers share.
#pragma once

#include <optional>

#include "formats/rows.hpp"
#include "output/rules.hpp"

namespace color::detail {

inline constexpr Shape kWholeShape{.usual_points = 256, .whole = true};
inline constexpr Shape kUnmarkedWholeShape{.usual_points = 256, .records_signal = false, .whole = true};

// The numbers alone tell neither their full scale nor whether they are all there.
struct WholeSize {
  std::size_t entries = 0;
  int bits = 0;

  [[nodiscard]] double top() const { return (1 << bits) - 1; }
};

// "256 entries of 12 bits", and the first such words in a text.
std::string size_in_words(const Output& output);
std::optional<WholeSize> size_told_in(std::string_view text);

// The table's heights, from 0 to 2^bits - 1.
Words whole_numbers_of(const Output& output);

// From red, then green, then blue. Throws where they are not as many as `size` says.
Ramp ramp_of_whole(const std::vector<double>& numbers, WholeSize size);
// Throws for a number that is not whole, or is out of range.
double whole_at(std::optional<double> number, std::string_view word, WholeSize size, std::size_t line);

}  // namespace color::detail
