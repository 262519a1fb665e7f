// Red, then green, then blue, as little-endian 16-bit words, or as bytes up to 8 bits. There is no header.
#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/bytes.hpp"
#include "base/finding.hpp"
#include "formats/integer.hpp"

namespace color::detail {
namespace {

// The file as integers of `width` bytes. Empty unless they make three smooth curves.
std::vector<double> bin_numbers(std::string_view bytes, std::size_t width) {
  const std::size_t entries = bytes.size() / width / 3;
  if (bytes.size() % (3 * width) != 0 || entries < 2 || entries > kMaxEntries) return {};
  std::vector<double> numbers;
  Channels channels;
  for (std::size_t i = 0; i < 3 * entries; ++i)
    channels[i / entries].push_back(numbers.emplace_back(little_endian(bytes, i * width, width)));
  // A blank screen's table is flat, and so is padding.
  const bool is_blank =
      width == 2 && bytes[0] != bytes[1] && std::ranges::min(numbers) == std::ranges::max(numbers);
  return is_plausible(channels) || is_blank ? numbers : std::vector<double>{};
}

// The values and their width. Bytes are tried first, since words look smooth as bytes only with equal halves.
std::pair<std::vector<double>, std::size_t> bin_content(std::string_view bytes) {
  bool has_equal_halves = bytes.size() % 6 == 0;
  for (std::size_t i = 0; has_equal_halves && i < bytes.size(); i += 2)
    has_equal_halves = bytes[i] == bytes[i + 1];
  std::vector<double> numbers = has_equal_halves ? std::vector<double>{} : bin_numbers(bytes, 1);
  if (!numbers.empty()) return {std::move(numbers), 1};
  return {bin_numbers(bytes, 2), 2};
}

bool recognise_bin(const Document& document) {
  if (document.extension != "bin") return false;
  const auto [numbers, width] = bin_content(document.bytes);
  if (numbers.empty() || width == 1) return !numbers.empty();
  // Words of 0..255 are Direct3D 9's default ramp, and 256 words of 16 bits are GDI's.
  const double highest = std::ranges::max(numbers);
  return highest != 255 && (document.bytes.size() != sizeof(GdiRamp) || highest < 32768 ||
                            highest == std::ranges::min(numbers));
}

Ramp read_bin(const Document& document, const ReadOptions& options, FindingSink findings) {
  const auto content = bin_content(document.bytes);
  const auto highest = static_cast<unsigned>(std::ranges::max(content.first));
  const IntegerSize size{content.first.size() / 3, options.bin_bits != 0
                                                       ? options.bin_bits
                                                       : static_cast<int>(std::bit_width(highest))};
  if (options.bin_bits != 0) {
    if (highest > size.top() || (size.bits > 8) != (content.second == 2)) {
      throw Error(fmt::format("the file holds {} up to {}, which are not numbers of {} bits",
                              content.second == 2 ? "words" : "bytes", highest, size.bits),
                  "Check " + option("input_bits"));
    }
    return ramp_of_integers(content.first, size);
  }
  const bool fills_its_width = static_cast<std::size_t>(size.bits) == 8 * content.second;
  // A dim ramp of many bits looks like a bright one of few.
  if (size.bits < (content.second == 1 ? kFewestIntegerBits : 9) ||
      (!fills_its_width && highest != size.top())) {
    throw Error(fmt::format("the values reach {}, and a bin file does not tell its depth, so it is ambiguous",
                            highest),
                fmt::format("Give it with {}, or name a GDI ramp .gdi", option("input_bits")));
  }
  findings.note(Code::kAssumed,
                fmt::format("The table is read as {} entries of {} bits.", size.entries, size.bits));
  return ramp_of_integers(content.first, size);
}

std::string write_bin(const Output& output) {
  const bool is_wide = integer_bits(output.options) > 8;
  std::string out;
  for (const auto& channel : integers_of(output)) {
    for (const std::uint16_t word : channel) {
      out.push_back(static_cast<char>(word & 0xFFU));
      if (is_wide) out.push_back(static_cast<char>(word >> 8U));
    }
  }
  return out;
}

}  // namespace

const Format kBin{"bin",
                  "bin",
                  "Raw words, or bytes up to 8 bits: red, green, then blue",
                  kUnmarkedIntegerShape,
                  recognise_bin,
                  read_bin,
                  write_bin};

}  // namespace color::detail
