#include "common/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "color/io.hpp"

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace cli {

void Command::unlist(std::initializer_list<std::string_view> long_names) {
  for (Option& option : options) option.is_listed &= std::ranges::count(long_names, option.long_name()) == 0;
}

void Command::add(Options more) { std::ranges::move(more, std::back_inserter(options)); }

double number_of(const std::string& text, double least, double most) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  if (result.ec == std::errc{} && result.ptr == end && value >= least && value <= most) return value;
  throw UsageError(fmt::format("\"{}\" is not a number from {:g} to {:g}", text, least, most));
}

std::vector<std::string> split_at_commas(const std::string& text) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == ',') parts.emplace_back();
    if (c != ',' && c != ' ') parts.back() += c;
  }
  return parts;
}

std::filesystem::path path_of(std::string_view utf8) { return std::u8string(utf8.begin(), utf8.end()); }

std::string utf8_of(const std::filesystem::path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

Option flag(std::string names, bool& into, std::string help) {
  return {std::move(names), "", std::move(help),
          [&into](const std::string& given) { into = index_among("false|true", given) == 1; }};
}

Option text(std::string names, std::string value, std::string& into, std::string help) {
  return {std::move(names), std::move(value), std::move(help), [&into](const std::string& given) {
            if (given.empty()) throw UsageError("the value is empty");
            into = given;
          }};
}

Option required(Option option) {
  option.required = true;
  return option;
}

std::size_t index_among(const std::string& words, const std::string& given) {
  std::string wanted = "|" + given + "|";
  std::ranges::transform(wanted, wanted.begin(),
                         [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  const std::size_t at = ("|" + words + "|").find(wanted);
  if (at == std::string::npos || given.find('|') != std::string::npos) {
    throw UsageError(fmt::format("\"{}\" is not one of {}", given, words));
  }
  return static_cast<std::size_t>(std::ranges::count(words.substr(0, at), '|'));
}

void print(std::string_view text) { color::write_file("-", text); }

bool is_watched() { return isatty(2) != 0; }

void tell_written(const std::string& path, std::string_view kind) {
  if (is_watched() && path != "-")
    std::fputs(fmt::format("Wrote {}, {}.\n", printable(path), kind).c_str(), stderr);
}

void print_findings(const std::string& file, std::span<const color::Finding> findings) {
  for (const color::Finding& finding : findings) {
    for (const std::string& sentence : color::warnings_of({&finding, 1})) {
      std::fputs(fmt::format("{}: {}{}{}\n",
                             finding.severity == color::Finding::Severity::kNote ? "note" : "warning",
                             printable(file), file.empty() ? "" : ": ", sentence)
                     .c_str(),
                 stderr);
    }
  }
}

}  // namespace cli
