// Logs in which each value has its label: "level=17 luminance=0.43", or "R: 0, G: 0, B: 0, Y: 0.2 cd/m2".
// A label may also stand for three values, as in spotread's "Result is XYZ: 0.58 0.53 1.01".
#include <algorithm>
#include <span>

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

  void add(std::string_view label, std::string_view value) {
    labels.emplace_back(label);
    values.append(value).push_back('\t');
    numbers += looks_numeric(value) ? 1U : 0U;
  }
  void add_by_letter(std::string_view letters, std::span<const std::string_view> each) {
    for (std::size_t k = 0; k < each.size(); ++k) add(letters.substr(k, 1), each[k]);
  }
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

// Takes all the numbers off the front that only blanks part.
std::vector<std::string_view> take_numbers(std::string_view& line) {
  std::vector<std::string_view> numbers;
  for (std::string_view rest = line;; line = rest) {
    const std::string_view token = take_token(rest);
    if (!looks_numeric(token)) return numbers;
    numbers.push_back(token);
  }
}

// Each of three values under a label such as "XYZ" gets its letter. spotread does not know what was shown, so
// whoever runs it writes the level, or R, G and B, at the start of the line.
void add_triple(std::string_view before, std::string_view label, std::span<const std::string_view> values,
                Labelled& found) {
  const std::vector<std::string_view> levels = take_numbers(before);
  if (found.labels.empty() && levels.size() == 1) found.add("level", levels[0]);
  if (found.labels.empty() && levels.size() == 3) found.add_by_letter("RGB", levels);
  found.add_by_letter(label, values);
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
    if (const auto values = take_numbers(rest); values.size() == 3 && before.size() == start + 3) {
      add_triple(before, before.substr(start), values, found);
      line = rest;
      continue;
    }
    rest = line;
    const std::string_view value = take_token(rest);
    if (value.find_first_of("=:") != std::string_view::npos) continue;  // as in "INFO: level=17"
    line = rest;
    found.add(before.substr(start), value);
    const std::string_view next = take_token(rest);
    if (!next.empty() && next.find_first_of("=:0") == std::string_view::npos &&
        trim(rest).find_first_of("=:(") != 0)
      found.labels.back().append(" (").append(next).append(")");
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
    } else if (each.numbers >= 3 && each.labels.size() < table.headings.size() &&
               std::equal(each.labels.rbegin(), each.labels.rend(), table.headings.rbegin())) {
      throw Error("the line has no level", "Start it as the others start, or remove it",
                  at_line(line.number));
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
