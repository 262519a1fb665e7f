// Code shared by the formats of integers.
#pragma once

#include <cmath>
#include <optional>

#include "formats/rows.hpp"
#include "output/rules.hpp"

namespace color::detail {

inline constexpr Shape kIntegerShape{.usual_points = 256, .holds_integers = true, .has_layout = true};

// A table's entry count and depth. The numbers alone show neither their full scale nor a truncation.
struct IntegerSize {
  std::size_t entries = 0;
  int bits = 0;

  [[nodiscard]] double top() const { return std::ldexp(1.0, bits) - 1; }
};

// Writes a size as "256 entries of 12 bits", and parses the first such phrase in a text.
std::string describe_size(const Output& output);
std::optional<IntegerSize> parse_integer_size(std::string_view text);

// The table's heights, from 0 to 2^bits - 1.
Words integers_of(const Output& output);

// The same as a memory's words, in the options' layout.
std::vector<std::uint64_t> words_in_layout(const Output& output);
inline int bits_of_word(WordLayout layout, int bits) {
  return layout == WordLayout::kPacked ? 3 * bits : bits;
}
// Back from such words. Their number must suit the layout.
Channels channels_in(const std::vector<double>& words, WordLayout layout, int bits);

// Uneven inputs, as codes of the fewest bits that give them all, or else as fractions with `bits` at 0.
struct IntegerInputs {
  int bits = 0;
  std::vector<std::string> numbers{};

  // " of 10 bits", or nothing.
  [[nodiscard]] std::string depth() const { return bits == 0 ? "" : " of " + std::to_string(bits) + " bits"; }
};
IntegerInputs inputs_of(const Grid& grid);
// White's input, from a text that may start as depth() does.
double top_input_in(std::string_view text);

// The lines of a comment that tell a memory's layout, size and any uneven inputs.
std::vector<std::string> layout_lines(const Output& output);
// In the order of WordLayout: how the first of them starts.
inline constexpr std::array<std::string_view, 3> kLayoutPhrases{
    "Red, then green, then blue", "Red, green and blue in turn",
    "Red, green and blue in one word, red highest"};

// For a file that does not hold its inputs: those of the capabilities that it was made for. Empty for even
// ones.
std::vector<double> unstated_inputs(std::size_t entries, const ReadOptions& options, FindingSink findings);

// Throws where the words are not as many as `size` says. Without `positions` the entries are evenly spaced.
Ramp ramp_of_integers(const std::vector<double>& words, IntegerSize size,
                      WordLayout layout = WordLayout::kPlanar, const std::vector<double>& positions = {});
// Throws for a number that is not an integer, or is out of range.
double integer_at(std::optional<double> number, std::string_view word, IntegerSize size, std::size_t line);

}  // namespace color::detail
