// Character encodings, for text.hpp. iconv would not serve the Windows loader.
#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace color {
namespace detail {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xFFFD;

// Windows-1252 from 0x80 to 0x9F; the rest of it is Latin-1. Other code pages differ only in letters,
// which no number or column name depends on.
constexpr std::u16string_view kWindows1252 =
    u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D\uFFFD"
    u"\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD\u017E\u0178";

void append_utf8(std::string& out, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = kReplacement;
  if (code < 0x80) {
    out.push_back(static_cast<char>(code));
    return;
  }
  const unsigned tail = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  out.push_back(static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail))));
  for (unsigned i = tail; i-- > 0;) out.push_back(static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU)));
}

// Takes one character off the front: UTF-8 where it is valid, else a byte of Windows-1252.
char32_t take_narrow(std::string_view& bytes) {
  const auto lead = static_cast<std::uint8_t>(bytes.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length >= 2 && length <= 4 && length <= bytes.size()) {
    constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
    char32_t code = lead & (0x7FU >> length);
    std::size_t i = 1;
    for (; i < length && (static_cast<std::uint8_t>(bytes[i]) & 0xC0U) == 0x80; ++i) {
      code = code << 6U | (static_cast<std::uint8_t>(bytes[i]) & 0x3FU);
    }
    if (i == length && code >= kLeast[length]) {
      bytes.remove_prefix(length);
      return code;
    }
  }
  bytes.remove_prefix(1);
  return lead >= 0x80 && lead < 0xA0 ? char32_t{kWindows1252[lead - 0x80U]} : char32_t{lead};
}

struct Encoding {
  std::size_t width = 1;
  bool big = false;
};

char32_t take_wide(std::string_view& bytes, Encoding encoding) {
  const auto take_unit = [&]() -> char32_t {
    const std::size_t width = std::min(encoding.width, bytes.size());
    const char32_t unit = encoding.big ? big_endian(bytes, 0, width) : little_endian(bytes, 0, width);
    bytes.remove_prefix(width);
    return unit;
  };
  const char32_t first = take_unit();
  if (first < 0xD800 || first >= 0xDC00) return first;
  return 0x10000 + ((first - 0xD800) << 10U) + (take_unit() & 0x3FFU);
}

Encoding encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  // Without a mark, UTF-16 shows as a zero beside most bytes.
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * pairs; ++i) zeros[i % 2] += bytes[i] == 0 ? 1U : 0U;
  if (2 * std::max(zeros[0], zeros[1]) > pairs + 2 * std::min(zeros[0], zeros[1]))
    return {2, zeros[0] > zeros[1]};
  return {};
}

char32_t plain(char32_t code) {
  switch (code) {
    case 0xA0:
    case 0x2009:
    case 0x202F:
    case 0x3000:
      return ' ';
    case 0x2013:
    case 0x2212:
      return '-';
    case 0x201C:
    case 0x201D:
      return '"';
    default:
      return code;
  }
}

bool is_plain_ascii(char c) { return (c >= ' ' && c < 0x7F) || c == '\n' || c == '\t'; }

}  // namespace

std::optional<std::string> decode_text(std::string_view bytes, Typography typography) {
  const Encoding encoding = encoding_of(bytes);
  std::string text;
  bool after_return = false;
  std::size_t strays = 0;
  std::size_t pending =
      0;  // control characters that count only if text follows: tags end in zeros, DOS files in Ctrl-Z
  while (!bytes.empty()) {
    if (encoding.width == 1 && !after_return && pending == 0) {
      const auto run = static_cast<std::size_t>(
          std::ranges::find_if_not(bytes, [](char c) { return is_plain_ascii(c); }) - bytes.begin());
      text.append(bytes.substr(0, run));
      bytes.remove_prefix(run);
      if (bytes.empty()) break;
    }
    char32_t code = encoding.width == 1 ? take_narrow(bytes) : take_wide(bytes, encoding);
    if (typography == Typography::kPlain) code = plain(code);
    const bool is_space = code == ' ' || (code >= '\t' && code <= '\r');
    if (code < ' ' && !is_space) {
      // A logger that writes over its own file leaves zeros between lines.
      pending += code == 0 && text.ends_with('\n') && !bytes.empty() ? 0U : 1U;
    } else if (code != 0xFEFF && code != 0x200B && !(code == '\n' && after_return)) {
      if (!is_space && pending > 0) {
        // A stray control character is let pass, but stands out in a number. Many are binary data.
        strays += std::exchange(pending, 0);
        if (strays > 4 + text.size() / 200) return std::nullopt;
        append_utf8(text, kReplacement);
      }
      append_utf8(text, code == '\r' ? U'\n' : code);
    }
    after_return = code == '\r';
  }
  if (pending > 0 && trim(text).empty()) return std::nullopt;
  return text;
}

}  // namespace detail

std::string printable(std::string_view text) {
  using namespace detail;
  std::string out;
  while (!text.empty()) {
    const char32_t code = take_narrow(text);
    const bool control = code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
                         (code >= 0x2066 && code <= 0x2069) || code == 0xFFFE || code == 0xFFFF;
    append_utf8(out, control ? U' ' : code);
  }
  return out;
}

}  // namespace color
