// Logs in which each value has its label: "level=17 luminance=0.43", or "R: 0, G: 0, B: 0, Y: 0.2 cd/m2".
#include <algorithm>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "readings/layout.hpp"

namespace color::detail {
namespace {

struct Labelled {
  std::vector<std::string> labels;
  std::string values;  // each ends in a tab
  std::size_t numbers = 0;
};

// Takes a value or a unit off the front. A comma before a digit is part of it.
std::string_view take_token(std::string_view& line) {
  line = trim(line);
  std::size_t end = 0;
  while (end < line.size() && std::string_view(" \t;|").find(line[end]) == std::string_view::npos &&
         (line[end] != ',' || (end + 1 < line.size() && is_digit(line[end + 1])))) {
    ++end;
  }
  const std::string_view token = line.substr(0, end);
  line.remove_prefix(end);
  return token;
}

Labelled labelled(std::string_view line) {
  Labelled found;
  for (std::size_t at = line.find_first_of("=:"); at != std::string_view::npos;
       at = line.find_first_of("=:")) {
    const std::string_view before = trim(line.substr(0, at));
    const std::size_t unit =
        before.ends_with(')') ? std::min(before.rfind('('), before.size()) : before.size();
    const std::size_t start = trim(before.substr(0, unit)).find_last_of(" \t,;|") + 1;
    line.remove_prefix(at + 1);
    if (start >= before.size() || !is_letter(before[start])) continue;  // as in a time of day
    std::string_view rest = line;
    const std::string_view value = take_token(rest);
    if (value.find_first_of("=:") != std::string_view::npos) continue;  // as in "INFO: level=17"
    line = rest;
    std::string& label = found.labels.emplace_back(before.substr(start));
    found.values.append(value).push_back('\t');
    found.numbers += looks_numeric(value) ? 1U : 0U;
    const std::string_view next = take_token(rest);
    if (!next.empty() && next.find_first_of("=:0") == std::string_view::npos &&
        trim(rest).find_first_of("=:(") != 0)
      label.append(" (").append(next).append(")");
  }
  return found;
}

}  // namespace

std::optional<Unlabelled> without_labels(std::string_view text) {
  // At least half the lines must have labelled numbers. The middle one supplies the labels.
  const std::vector<Line> start = content_lines(text.substr(0, 16'384));
  std::vector<Labelled> sample;
  for (const Line& line : start) {
    if (Labelled each = labelled(line.text); each.numbers >= 2) sample.push_back(std::move(each));
  }
  if (sample.size() < 2 || sample.size() * 2 < start.size()) return std::nullopt;
  Unlabelled table{sample[sample.size() / 2].labels, {}};
  const auto name = [](std::string_view label) { return label.substr(0, label.find(' ')); };
  std::size_t number = 1;
  for (const Line& line : content_lines(text)) {
    const Labelled each = labelled(line.text);
    if (std::ranges::equal(each.labels, table.headings, {}, name, name)) {
      table.text.append(line.number - number, '\n').append(each.values);
      number = line.number;
    } else if (!table.text.empty() && each.numbers > 0 &&
               name(each.labels.front()) == name(table.headings.front())) {
      throw Error("the line's labels are not those of the other lines", "Correct or remove it",
                  at_line(line.number));
    }
  }
  if (table.text.empty()) return std::nullopt;
  return table;
}

}  // namespace color::detail
