#include "base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"

namespace color::detail {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' || c == '\v'; }
char lower_ascii(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

template <class T>
void append_shortest(std::string& out, T value) {
  std::array<char, 400> digits;  // a double's range, written out
  const T without_minus_zero = value + T{0};
  const auto result = std::to_chars(digits.data(), digits.data() + digits.size(), without_minus_zero,
                                    std::chars_format::fixed);
  out.append(digits.data(), result.ptr);
}

}  // namespace

std::string quoted_value(std::string_view text) {
  constexpr std::size_t kShown = 40;
  return fmt::format("\"{}{}\"", printable(first_bytes(text, kShown)), text.size() > kShown ? "..." : "");
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string escape_markup(std::string_view text) {
  std::string out;
  for (const char c : printable(text)) {
    constexpr std::string_view kSpecial = "&<>\"'";
    constexpr std::array<std::string_view, 5> kEscapes{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    const std::size_t special = kSpecial.find(c);
    out += special == std::string_view::npos ? std::string_view(&c, 1) : kEscapes[special];
  }
  return out;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower(std::string_view text) {
  std::string out(text);
  std::ranges::transform(out, out.begin(), lower_ascii);
  return out;
}

bool same_word(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower_ascii, lower_ascii);
}

std::vector<std::string_view> split_words(std::string_view line) {
  std::vector<std::string_view> words;
  words.reserve(8);
  for (line = trim(line); !line.empty(); line = trim(line)) {
    require_within(words.size(), kMaxEntries, "values on a line");
    const std::size_t close = line.front() == '"' ? line.find('"', 1) : std::string_view::npos;
    if (close != std::string_view::npos) {
      words.push_back(line.substr(1, close - 1));
      line.remove_prefix(close + 1);
    } else {
      const auto length = static_cast<std::size_t>(std::ranges::find_if(line, is_blank) - line.begin());
      words.push_back(line.substr(0, length));
      line.remove_prefix(length);
    }
  }
  return words;
}

std::string_view take_line(std::string_view& text) {
  const std::size_t end = std::min(text.find('\n'), text.size());
  const std::string_view line = trim(text.substr(0, end));
  text.remove_prefix(std::min(end + 1, text.size()));
  return line;
}

std::vector<Line> content_lines(std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    if (line.empty() || line.front() == '#') continue;
    lines.push_back({number, line});
    require_within(lines.size(), kMaxRows, "rows");
  }
  return lines;
}

std::string_view first_content_line(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (!line.empty() && line.front() != '#') return line;
  }
  return {};
}

std::optional<double> to_number(std::string_view text) {
  if (text.size() > 1 && text.front() == '+' && text[1] != '-') text.remove_prefix(1);
  double value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc{} || result.ptr != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

double number_at(std::string_view text, std::size_t line) {
  if (const auto value = to_number(text)) return *value;
  std::string with_point(text);
  std::ranges::replace(with_point, ',', '.');
  if (const auto value = to_number(with_point); value && !with_point.ends_with('.')) return *value;
  throw Error(quoted_value(text) + " is not a finite number", "Correct the value", at_line(line));
}

std::size_t count_at(std::string_view text, std::size_t line, std::size_t least, std::size_t most) {
  const auto value = to_number(text);
  if (!value || *value != std::floor(*value) || *value < static_cast<double>(least) ||
      *value > static_cast<double>(most)) {
    throw Error(
        fmt::format("{} is not a whole number from {} to the limit of {}", quoted_value(text), least, most),
        "Correct the value", at_line(line));
  }
  return static_cast<std::size_t>(*value);
}

void append_number(std::string& out, float value) { append_shortest(out, value); }
void append_number(std::string& out, double value) { append_shortest(out, value); }

}  // namespace color::detail
