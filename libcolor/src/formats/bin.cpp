// Little-endian 16-bit words, or bytes up to 8 bits. A packed word is big-endian, as Verilog's $fread takes
// it. There is no header.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/finding.hpp"
#include "formats/integer.hpp"

namespace color::detail {
namespace {

std::size_t bytes_of_word(WordLayout layout, int bits) {
  return static_cast<std::size_t>(bits_of_word(layout, bits) + 7) / 8;
}

// One way to read the file.
struct BinContent {
  WordLayout layout = WordLayout::kPlanar;
  // For a packed word the table's depth, and otherwise 8 or 16.
  int bits = 0;
  std::vector<double> words{};
  Channels channels{};

  [[nodiscard]] double highest() const {
    return std::max(
        {std::ranges::max(channels[0]), std::ranges::max(channels[1]), std::ranges::max(channels[2])});
  }
  // How unlike a gamma table it is, whose three curves start and end together, and never turn back.
  [[nodiscard]] double oddness() const {
    double sum = 0;
    for (std::size_t c = 0; c < 3; ++c) {
      const std::vector<double>& values = channels[c];
      const std::vector<double>& next = channels[(c + 1) % 3];
      for (std::size_t i = 1; i < values.size(); ++i) sum += 2 * std::abs(values[i] - values[i - 1]);
      sum += std::abs(values.front() - next.front()) + std::abs(values.back() - next.back()) -
             2 * std::abs(values.back() - values.front());
    }
    return sum / std::max(highest(), 1.0);
  }
};

// Nothing unless the file makes three smooth curves in that way.
std::optional<BinContent> bin_as(std::string_view bytes, WordLayout layout, int bits) {
  const bool is_packed = layout == WordLayout::kPacked;
  const std::size_t width = bytes_of_word(layout, bits);
  const std::size_t entry = is_packed ? width : 3 * width;
  if (bytes.size() % entry != 0 || bytes.size() < 2 * entry || bytes.size() > kMaxEntries * entry)
    return std::nullopt;
  BinContent content{layout, bits};
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    double& word = content.words.emplace_back();
    for (std::size_t k = 0; k < width; ++k)
      word = 256 * word + static_cast<unsigned char>(bytes[at + (is_packed ? k : width - 1 - k)]);
  }
  content.channels = channels_in(content.words, layout, bits);
  // A blank screen's table is flat, and so is padding.
  const bool is_blank = layout == WordLayout::kPlanar && width == 2 && bytes[0] != bytes[1] &&
                        std::ranges::min(content.words) == std::ranges::max(content.words);
  if (content.highest() > IntegerSize{.bits = bits}.top() || !(is_plausible(content.channels) || is_blank))
    return std::nullopt;
  return content;
}

// The way that makes the file most like a gamma table. Of near equals, the first and plainest wins.
std::optional<BinContent> bin_content(std::string_view bytes) {
  bool has_equal_halves = bytes.size() % 6 == 0;
  for (std::size_t i = 0; has_equal_halves && i < bytes.size(); i += 2)
    has_equal_halves = bytes[i] == bytes[i + 1];
  std::optional<BinContent> best;
  const auto consider = [&](WordLayout layout, int bits) {
    std::optional<BinContent> content = bin_as(bytes, layout, bits);
    if (content && (!best || content->oddness() < best->oddness() - 0.1)) best = std::move(content);
  };
  for (const WordLayout layout : {WordLayout::kPlanar, WordLayout::kInterleaved}) {
    // Words look smooth as bytes only with equal halves.
    if (!has_equal_halves) consider(layout, 8);
    consider(layout, 16);
  }
  for (int bits = kFewestIntegerBits; bits <= 16; ++bits) consider(WordLayout::kPacked, bits);
  return best;
}

bool recognise_bin(const Document& document) {
  const std::optional<BinContent> content =
      document.extension == "bin" ? bin_content(document.bytes) : std::nullopt;
  if (!content || content->bits == 8 || content->layout != WordLayout::kPlanar) return content.has_value();
  // Words of 0..255 are Direct3D 9's default ramp, and 256 words of 16 bits are GDI's.
  const double highest = content->highest();
  return highest != 255 && (document.bytes.size() != sizeof(GdiRamp) || highest < 32768 ||
                            highest == std::ranges::min(content->words));
}

Ramp read_bin(const Document& document, const ReadOptions& options, FindingSink findings) {
  const BinContent content = bin_content(document.bytes).value();
  const auto highest = static_cast<unsigned>(content.highest());
  const bool is_packed = content.layout == WordLayout::kPacked;
  const bool is_wide = content.bits > 8;
  const int evident = is_packed ? content.bits : static_cast<int>(std::bit_width(highest));
  const IntegerSize size{content.channels[0].size(), options.bin_bits != 0 ? options.bin_bits : evident};
  const std::vector<double> positions = unstated_inputs(size.entries, options, findings);
  if (options.bin_bits != 0) {
    if (highest > size.top() || (is_packed ? size.bits != content.bits : (size.bits > 8) != is_wide)) {
      throw Error(fmt::format("the file holds {} up to {}, which are not numbers of {} bits",
                              is_wide ? "words" : "bytes", highest, size.bits),
                  "Check " + option("input_bits"));
    }
    return ramp_of_integers(content.words, size, content.layout, positions);
  }
  // A dim ramp of many bits looks like a bright one of few.
  if (size.bits < (is_wide ? 9 : kFewestIntegerBits) ||
      (size.bits != content.bits && highest != size.top())) {
    throw Error(fmt::format("the values reach {}, and a bin file does not tell its depth, so it is ambiguous",
                            highest),
                fmt::format("Give it with {}, or name a GDI ramp .gdi", option("input_bits")));
  }
  constexpr std::array kLayouts{"", ", interleaved", ", packed"};
  findings.note(Code::kAssumed,
                fmt::format("The table is read as {} entries of {} bits{}.", size.entries, size.bits,
                            kLayouts.at(static_cast<std::size_t>(content.layout))));
  return ramp_of_integers(content.words, size, content.layout, positions);
}

std::string write_bin(const Output& output) {
  const WordLayout layout = output.options.layout;
  const std::size_t width = bytes_of_word(layout, integer_bits(output.options));
  std::string out;
  for (const std::uint64_t word : words_in_layout(output)) {
    for (std::size_t k = 0; k < width; ++k)
      out.push_back(
          static_cast<char>(word >> 8 * (layout == WordLayout::kPacked ? width - 1 - k : k) & 0xFFU));
  }
  return out;
}

}  // namespace

const Format kBin{"bin",
                  "bin",
                  "Raw words, or bytes up to 8 bits",
                  {.usual_points = 256, .records_signal = false, .holds_integers = true, .has_layout = true},
                  recognise_bin,
                  read_bin,
                  write_bin};

}  // namespace color::detail
