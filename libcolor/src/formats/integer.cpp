#include "formats/integer.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/finding.hpp"

namespace color::detail {

std::string describe_size(const Output& output) {
  return fmt::format("{} entries of {} bits", output.table.grid.size(), integer_bits(output.options));
}

std::optional<IntegerSize> parse_integer_size(std::string_view text) {
  constexpr std::string_view kMiddle = " entries of ";
  const std::size_t middle = text.find(kMiddle);
  const std::size_t end = text.find(" bits", middle == kNowhere ? middle : middle + kMiddle.size());
  if (middle == 0 || end == kNowhere) return std::nullopt;
  const std::size_t start = text.find_last_not_of("0123456789", middle - 1) + 1;
  const double entries = to_number(text.substr(start, middle - start)).value_or(0);
  const double bits = to_number(text.substr(0, end).substr(middle + kMiddle.size())).value_or(0);
  if (entries < 2 || entries > kMaxEntries || bits < kFewestIntegerBits || bits > 16) return std::nullopt;
  return IntegerSize{static_cast<std::size_t>(entries), static_cast<int>(bits)};
}

Words integers_of(const Output& output) {
  const WriteOptions& options = output.options;
  if (options.bits == 0 && (!options.capabilities || options.capabilities->bits == 0)) {
    output.findings.note(Code::kAssumed, "The table is written as numbers of 16 bits.",
                         fmt::format("{} gives another depth.", option("bits")));
  }
  const double top = IntegerSize{.bits = integer_bits(options)}.top();
  Words words;
  for (std::size_t c = 0; c < 3; ++c) {
    for (const float height : output.table.heights[c])
      words[c].push_back(static_cast<std::uint16_t>(std::lround(height * top)));
  }
  return words;
}

Ramp ramp_of_integers(const std::vector<double>& numbers, IntegerSize size) {
  if (numbers.size() != 3 * size.entries) {
    throw Error(fmt::format("the table announces 3 x {} numbers and holds {}{}", size.entries, numbers.size(),
                            numbers.size() < 3 * size.entries ? ", so it is cut off" : ""),
                kExportAgain);
  }
  Channels channels;
  for (std::size_t i = 0; i < numbers.size(); ++i)
    channels[i / size.entries].push_back(numbers[i] / size.top());
  return ramp_over(0, 1, std::move(channels));
}

double integer_at(std::optional<double> number, std::string_view word, IntegerSize size, std::size_t line) {
  if (number && *number >= 0 && *number <= size.top() && *number == std::floor(*number)) return *number;
  throw Error(fmt::format("{} is not a whole number of {} bits", quoted_value(word), size.bits),
              "Correct the value", at_line(line));
}

}  // namespace color::detail
