// From a file's bytes to text, and from text to what is safe to print. Only a byte-order mark selects an
// encoding. Without one the bytes stay as they are, since numbers and separators are ASCII in every code
// page.
#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace color {
namespace detail {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// Typographic characters that editors put in and around numbers, and their ASCII equivalents.
constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kSpellings{{
    {"\u00A0", " "},   // no-break space
    {"\u2009", " "},   // thin space
    {"\u202F", " "},   // narrow no-break space
    {"\u3000", " "},   // ideographic space
    {"\u200B", ""},    // zero-width space
    {kUtf8Mark, ""},   // where files were joined
    {"\u2013", "-"},   // en dash
    {"\u2212", "-"},   // minus sign
    {"\u201C", "\""},  // curly quotes
    {"\u201D", "\""},
}};

template <class Unit>
std::basic_string<Unit> units_in(std::string_view bytes, bool is_big_endian) {
  std::basic_string<Unit> units;
  for (std::size_t at = sizeof(Unit); at + sizeof(Unit) <= bytes.size(); at += sizeof(Unit))
    units += static_cast<Unit>(is_big_endian ? big_endian(bytes, at, sizeof(Unit))
                                             : little_endian(bytes, at, sizeof(Unit)));
  return units;
}

bool is_ascii(char c) { return (c & 0x80) == 0; }
bool is_control(char c) { return is_ascii(c) && c < ' ' && (c < '\t' || c > '\r'); }

// Whether the zeros at `at` are padding. UTF-16 without a byte-order mark has one beside each ASCII letter,
// and a logger that writes over its own file leaves many between lines. A lone zero, or a long run, is
// damage.
bool is_padding(std::string_view bytes, std::size_t at, std::size_t count, bool starts_line) {
  const bool has_neighbour = (at >= 2 && bytes[at - 2] == 0) || (at + 2 < bytes.size() && bytes[at + 2] == 0);
  return starts_line || (count == 1 && has_neighbour);
}

std::optional<std::string> with_plain_line_ends(std::string_view bytes) {
  // Ignore trailing control characters: ICC tags end in NULs, and DOS files in Ctrl-Z.
  const auto content_end = static_cast<std::size_t>(
      std::find_if(bytes.rbegin(), bytes.rend(), [](char c) { return !is_ascii(c) || c > ' '; }).base() -
      bytes.begin());
  if (content_end == 0 && std::ranges::any_of(bytes, is_control)) return std::nullopt;
  std::string text;
  text.reserve(bytes.size());
  std::size_t strays = 0;
  bool after_return = false;
  for (std::size_t at = 0; at < bytes.size();) {
    const char c = bytes[at];
    const auto run_end = [&](auto holds) {
      return static_cast<std::size_t>(std::ranges::find_if_not(bytes.substr(at), holds) - bytes.begin());
    };
    if (!is_control(c) && c != '\r') {
      at += std::exchange(after_return, false) && c == '\n' ? 1U : 0U;
      const std::size_t end = run_end([](char each) { return !is_control(each) && each != '\r'; });
      text.append(bytes.substr(at, end - at));
      at = end;
    } else if (c == '\r') {
      text += '\n';
      after_return = true;
      ++at;
    } else {
      const std::size_t count = run_end([&](char each) { return each == c; }) - at;
      if (at < content_end && !(c == 0 && is_padding(bytes, at, count, text.ends_with('\n')))) {
        // A stray control character is kept, so a number with one fails to parse. Over 0.5% means binary.
        if ((strays += count) > 4 + text.size() / 200) return std::nullopt;
        text += c;
      }
      at += count;
    }
  }
  return text;
}

bool has_wide_bom(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
         bytes.starts_with("\0\0\xFE\xFF"sv);
}

}  // namespace

bool is_wide_without_mark(std::string_view bytes) {
  const auto zeros = std::ranges::count(bytes, '\0');
  const auto letters = std::ranges::count_if(bytes, [](char c) { return is_ascii(c) && !is_control(c); });
  return !has_wide_bom(bytes) && 3 * zeros > std::ssize(bytes) &&
         4 * letters > 3 * (std::ssize(bytes) - zeros);
}

std::optional<std::string> decode_text(std::string_view bytes) {
  if (!has_wide_bom(bytes)) return with_plain_line_ends(bytes.substr(bytes.starts_with(kUtf8Mark) ? 3 : 0));
  try {
    const bool is_big_endian = !bytes.starts_with('\xFF');
    const bool is_utf32 = bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with('\0');
    return with_plain_line_ends(is_utf32 ? utf8::utf32to8(units_in<char32_t>(bytes, is_big_endian))
                                         : utf8::utf16to8(units_in<char16_t>(bytes, is_big_endian)));
  } catch (const utf8::exception&) {
    return std::nullopt;
  }
}

std::string with_ascii_signs(std::string text) {
  if (std::ranges::all_of(text, is_ascii)) return text;
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    const auto* spelling =
        is_ascii(rest.front()) ? kSpellings.end() : std::ranges::find_if(kSpellings, [&](const auto& each) {
          return rest.starts_with(each.first);
        });
    if (spelling != kSpellings.end()) {
      plain += spelling->second;
      rest.remove_prefix(spelling->first.size());
      continue;
    }
    // Western code pages spell the same signs with one byte. Such a byte may also start a letter of Shift-JIS
    // or GBK, so it counts only after ASCII, and a quote only with its partner in the same cell.
    char c = rest.front();
    if (!is_ascii(c) && (plain.empty() || is_ascii(plain.back()))) {
      const std::size_t close = c == '\x93' ? rest.substr(0, 200).find_first_of("\x94\n") : kNowhere;
      if (close != kNowhere && rest[close] == '\x94' &&
          rest.substr(close + 1, 1).find_first_not_of(",;|\t\n ") == kNowhere) {
        plain.append("\"").append(rest.substr(1, close - 1)).append("\"");
        rest.remove_prefix(close + 1);
        continue;
      }
      if (c == '\xA0') c = ' ';
      if (c == '\x96' && rest.size() > 1 && rest[1] < '@' && is_ascii(rest[1])) c = '-';
    }
    plain += c;
    rest.remove_prefix(1);
  }
  return plain;
}

std::optional<std::string> plain_text(std::string_view bytes) {
  std::optional<std::string> text = decode_text(bytes);
  return text ? std::optional(with_ascii_signs(std::move(*text))) : std::nullopt;
}

std::string_view trim_all_blanks(std::string_view text) {
  for (std::size_t before = kNowhere; std::exchange(before, text.size()) != text.size();) {
    text = trim(text);
    for (const auto& [spelling, ascii] : kSpellings) {
      if (!trim(ascii).empty()) continue;
      if (text.starts_with(spelling)) text.remove_prefix(spelling.size());
      if (text.ends_with(spelling)) text.remove_suffix(spelling.size());
    }
  }
  return text;
}

bool is_utf8(std::string_view text) { return utf8::is_valid(text); }

std::string as_utf8(std::string_view text) { return utf8::replace_invalid(text); }

std::string_view first_bytes(std::string_view text, std::size_t count) {
  // A character has three continuation bytes at most.
  for (int back = 0; back < 3 && count > 0 && count < text.size() && (text[count] & 0xC0) == 0x80; ++back)
    --count;
  return text.substr(0, count);
}

}  // namespace detail

std::string printable(std::string_view text) {
  std::string out;
  for (const char *at = text.data(), *const end = at + text.size(); at != end;) {
    for (const char* const valid = utf8::find_invalid(at, end); at != valid;) {
      const char32_t code = utf8::unchecked::next(at);
      // Control characters, line and paragraph separators, bidirectional controls, and U+FFFE and U+FFFF.
      const bool is_unsafe = code < ' ' || (code >= 0x7F && code < 0xA0) ||
                             (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069) ||
                             code == 0xFFFE || code == 0xFFFF;
      utf8::unchecked::append(is_unsafe ? U' ' : code, std::back_inserter(out));
    }
    if (at != end) out += fmt::format("\\x{:02X}", static_cast<unsigned char>(*at++));
  }
  return out;
}

}  // namespace color
