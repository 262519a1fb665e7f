#include "formats/integer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/errors.hpp"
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

std::vector<std::uint64_t> words_in_layout(const Output& output) {
  const Words channels = integers_of(output);
  const std::size_t entries = channels[0].size();
  const WordLayout layout = output.options.layout;
  std::vector<std::uint64_t> words(layout == WordLayout::kPacked ? entries : 3 * entries);
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < entries; ++i) {
      std::uint64_t& word =
          words[std::array{c * entries + i, 3 * i + c, i}.at(static_cast<std::size_t>(layout))];
      word = word << integer_bits(output.options) | channels[c][i];
    }
  }
  return words;
}

Channels channels_in(const std::vector<double>& words, WordLayout layout, int bits) {
  Channels channels;
  const double codes = std::ldexp(1.0, bits);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (layout != WordLayout::kPacked) {
      channels[layout == WordLayout::kPlanar ? 3 * i / words.size() : i % 3].push_back(words[i]);
      continue;
    }
    channels[0].push_back(std::floor(words[i] / codes / codes));
    channels[1].push_back(std::fmod(std::floor(words[i] / codes), codes));
    channels[2].push_back(std::fmod(words[i], codes));
  }
  return channels;
}

IntegerInputs inputs_of(const Grid& grid) {
  IntegerInputs inputs;
  for (int bits = 16; bits >= 4; --bits) {
    const auto is_code = [top = IntegerSize{.bits = bits}.top()](double position) {
      return position >= 0 && std::abs(position - std::round(position * top) / top) < 1e-7;
    };
    if (std::ranges::all_of(grid.positions(), is_code)) inputs.bits = bits;
  }
  for (const double position : grid.positions()) {
    append_number(
        inputs.numbers.emplace_back(),
        static_cast<float>(inputs.bits == 0 ? position
                                            : std::round(position * IntegerSize{.bits = inputs.bits}.top())));
  }
  return inputs;
}

double top_input_in(std::string_view text) {
  const std::vector<std::string_view> words = split_words(text.substr(0, 16));
  const double bits = words.size() > 1 && words[0] == "of" ? to_number(words[1]).value_or(1) : 1;
  return std::exp2(std::clamp(bits, 1.0, 16.0)) - 1;
}

std::vector<std::string> layout_lines(const Output& output) {
  std::vector lines{fmt::format("{}: {}", kLayoutPhrases.at(static_cast<std::size_t>(output.options.layout)),
                                describe_size(output))};
  if (output.table.grid.is_even()) return lines;
  const IntegerInputs inputs = inputs_of(output.table.grid);
  lines.push_back(fmt::format("Inputs{}: {}", inputs.depth(), fmt::join(inputs.numbers, " ")));
  return lines;
}

std::vector<double> unstated_inputs(std::size_t entries, const ReadOptions& options, FindingSink findings) {
  const auto& likely = options.likely_dxgi_grid;
  const std::optional<Grid> grid =
      options.dxgi_grid ? options.dxgi_grid : (likely && likely->size() == entries ? likely : std::nullopt);
  // A controller with few entries usually crowds them near black.
  const bool is_surely_even =
      entries >= 256 && (std::has_single_bit(entries) || std::has_single_bit(entries - 1));
  if (!options.dxgi_grid && !is_surely_even) {
    findings.note(
        Code::kAssumed,
        fmt::format("The file does not hold its inputs, so its {} are taken to be {}.", entries,
                    grid ? "those of the output" : "evenly spaced"),
        advice("input_caps", "If they are not, name its capabilities with " + option("input_caps") + "."));
  }
  return grid ? std::vector(grid->positions().begin(), grid->positions().end()) : std::vector<double>{};
}

Ramp ramp_of_integers(const std::vector<double>& words, IntegerSize size, WordLayout layout,
                      const std::vector<double>& positions) {
  const bool is_packed = layout == WordLayout::kPacked;
  if (const std::size_t count = (is_packed ? 1 : 3) * size.entries; words.size() != count) {
    throw Error(fmt::format("the table announces {}{} numbers and holds {}{}", is_packed ? "" : "3 x ",
                            size.entries, words.size(), words.size() < count ? ", so it is cut off" : ""),
                kExportAgain);
  }
  Channels channels = channels_in(words, layout, size.bits);
  for (std::vector<double>& values : channels) {
    for (double& value : values) value /= size.top();
  }
  if (positions.empty()) return ramp_over(0, 1, std::move(channels));
  if (positions.size() != size.entries)
    throw Error(fmt::format("the table has {} entries, and {} inputs are given for it", size.entries,
                            positions.size()),
                "Give one input for each entry");
  return ramp_through(positions, std::move(channels), {});
}

double integer_at(std::optional<double> number, std::string_view word, IntegerSize size, std::size_t line) {
  if (number && *number >= 0 && *number <= size.top() && *number == std::floor(*number)) return *number;
  throw Error(fmt::format("{} is not a whole number of {} bits", quoted_value(word), size.bits),
              "Correct the value", at_line(line));
}

}  // namespace color::detail
