#include "base/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

bool has_mark(std::string_view cell, char mark) { return cell.find(mark) != std::string_view::npos; }

// A cell without a spreadsheet's leading apostrophe, a trailing unit or blanks.
std::string_view bare_number(std::string_view cell) {
  if (cell.starts_with('\'')) cell.remove_prefix(1);
  for (const std::string_view unit : {"%", "cd/m2", "cd/m^2", "cd/m²", "cd/m\xB2", "nits"}) {
    if (cell.ends_with(unit)) return trim(cell.substr(0, cell.size() - unit.size()));
  }
  return trim(cell);
}

// Whether `digits` reads as thousands, such as 1,234 or 12,345,678, with `mark` between the groups.
bool is_grouped(std::string_view digits, char mark) {
  if (digits.starts_with('-') || digits.starts_with('+')) digits.remove_prefix(1);
  const std::size_t first = digits.find(mark);
  if (first == 0 || first > 3 || digits.front() == '0' || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (i >= first && (i - first) % 4 == 0 ? digits[i] != mark : !is_digit(digits[i])) return false;
  }
  return true;
}

std::optional<double> read_with(std::string_view cell, char decimal) {
  if (decimal == '.') {
    if (const auto value = to_number(cell)) return value;
  }
  if (cell.size() > 64 || cell.ends_with(',')) return std::nullopt;
  const std::size_t point = std::min(cell.find(decimal), cell.size());
  std::string digits(cell.substr(0, point));
  for (const char mark : {decimal == '.' ? ',' : '.', ' ', '\''}) {
    if (is_grouped(digits, mark)) std::erase(digits, mark);
  }
  if (decimal == ',' && has_mark(digits, '.')) return std::nullopt;
  if (point < cell.size()) digits.append(".").append(cell.substr(point + 1));
  return to_number(digits);
}

}  // namespace

std::optional<std::array<double, 3>> hex_colour(std::string_view cell) {
  if (cell.size() != 7 || cell.front() != '#') return std::nullopt;
  unsigned bits = 0;
  if (std::from_chars(&cell[1], cell.data() + 7, bits, 16).ptr != cell.data() + 7) return std::nullopt;
  const auto byte = [&](unsigned shift) { return static_cast<double>(bits >> shift & 255U); };
  return std::array{byte(16), byte(8), byte(0)};
}

bool looks_numeric(std::string_view cell) {
  cell = bare_number(cell);
  return !cell.empty() && cell.front() <= '9' &&
         (read_with(cell, '.') || read_with(cell, ',') || hex_colour(cell));
}

void DecimalMark::see(std::string_view cell) {
  if (!has_mark(cell, ',') && (point_ || !has_mark(cell, '.'))) return;
  const bool by_point = read_with(bare_number(cell), '.').has_value();
  const bool by_comma = read_with(bare_number(cell), ',').has_value();
  point_ |= by_point && !by_comma;
  comma_ |= by_comma && !by_point;
}

std::optional<double> DecimalMark::number(std::string_view cell, std::size_t line) const {
  cell = bare_number(cell);
  const auto by_point = read_with(cell, '.');
  if (by_point && !comma_ && (point_ || !doubt_points_) && !has_mark(cell, ',')) return by_point;
  const auto by_comma = read_with(cell, ',');
  if (!by_point || !by_comma || *by_point == *by_comma) return by_point ? by_point : by_comma;
  if (point_ != comma_) return point_ ? by_point : by_comma;
  throw Error(quoted_value(cell) + " is ambiguous: its mark may be a decimal mark or set off thousands",
              "Save the file with one kind of decimal mark and no thousands separators", at_line(line));
}

double DecimalMark::required(std::string_view cell, std::size_t line) const {
  const bool marked = comma_ || has_mark(cell, ',');
  const auto value = marked && bare_number(cell) == cell ? number(cell, line) : std::nullopt;
  return value ? *value : number_at(cell, line);
}

}  // namespace color::detail
