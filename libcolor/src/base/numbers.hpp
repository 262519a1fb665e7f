// Numbers as people and locales write them: either decimal mark, thousands, units.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace color::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

// Red, green and blue in 0..255, from #rrggbb.
std::optional<std::array<double, 3>> hex_colour(std::string_view cell);

// Whether a cell is a number under either decimal mark, or a #rrggbb colour.
bool looks_numeric(std::string_view cell);

// A file's decimal mark, inferred from all its values: 1,234 alone could be 1.234 or 1234.
class DecimalMark {
 public:
  DecimalMark() = default;
  // With `doubt_points`, 1.234 is ambiguous too, since the point may separate thousands.
  explicit DecimalMark(bool doubt_points) : doubt_points_(doubt_points) {}

  // Takes a value of the file as evidence.
  void see(std::string_view cell);

  // Nothing where the cell is not a number. A trailing '%' is skipped, not applied. Throws where the values
  // seen leave the cell ambiguous.
  [[nodiscard]] std::optional<double> number(std::string_view cell, std::size_t line) const;
  // As number(), but throws unless the cell is a plain number with no unit.
  [[nodiscard]] double required(std::string_view cell, std::size_t line) const;

 private:
  bool doubt_points_ = false;
  bool point_ = false;
  bool comma_ = false;
};

}  // namespace color::detail
