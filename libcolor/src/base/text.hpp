// Text however it was saved: encodings, lines, words and numbers. Nothing here depends on the locale.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "color/error.hpp"

namespace color::detail {

inline constexpr std::size_t kNowhere = std::string_view::npos;

// A file's text with "\n" line ends: UTF-16 and UTF-32 with a byte-order mark become UTF-8, and all other
// bytes stay as they are. Nothing where the bytes are not text.
std::optional<std::string> decode_text(std::string_view bytes);
// With no-break spaces, typographic minus signs and curly quotes as ASCII. For numbers, and never for names.
std::string with_ascii_signs(std::string text);
// decode_text(), then with_ascii_signs().
std::optional<std::string> plain_text(std::string_view bytes);

// Whether text lacks a byte-order mark, yet has the many NULs of UTF-16 or UTF-32. For messages only.
bool is_wide_without_mark(std::string_view bytes);
bool is_utf8(std::string_view text);
// With U+FFFD for whatever is not UTF-8, for parsers that take nothing else.
std::string as_utf8(std::string_view text);
// At most `count` bytes, without ending inside a character.
std::string_view first_bytes(std::string_view text, std::size_t count);

// The start of a value from a file, in quotes, for a message.
std::string quoted_value(std::string_view text);
// "1 row" or "3 rows".
std::string counted(std::size_t count, std::string_view noun);

// For XML and HTML: safe between tags and in attributes, on one line.
std::string escape_markup(std::string_view text);

// A file's name without its folder, so that output does not depend on where the command ran.
inline std::string bare_name(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

std::string_view trim(std::string_view text);
// As trim(), but also removes Unicode spaces such as no-break and zero-width ones.
std::string_view trim_all_blanks(std::string_view text);
std::string lower(std::string_view text);
bool same_word(std::string_view a, std::string_view b);  // ignoring ASCII case

// Splits at spaces and tabs. Text in double quotes is one word, without the quotes.
std::vector<std::string_view> split_words(std::string_view line);
inline std::vector<std::string_view> words_before_comment(std::string_view line) {
  return split_words(line.substr(0, line.find('#')));
}

struct Line {
  std::size_t number = 0;  // from 1
  std::string_view text;   // trimmed
};

// The lines that are not blank and do not start with '#'.
std::vector<Line> content_lines(std::string_view text);
// Takes the first line off the text, and returns it trimmed.
std::string_view take_line(std::string_view& text);
// The first of content_lines(), or an empty view.
std::string_view first_content_line(std::string_view text);

// A finite number with a decimal point, and nothing else.
std::optional<double> to_number(std::string_view text);
// As to_number(), but a comma is a decimal mark too. Throws an Error that names the line.
double number_at(std::string_view text, std::size_t line);
// An integer in least..most. Throws an Error that names the line.
std::size_t count_at(std::string_view text, std::size_t line, std::size_t least, std::size_t most);

// Appends the shortest digits that read back as the same value, never with an exponent.
void append_number(std::string& out, float value);
void append_number(std::string& out, double value);

}  // namespace color::detail
