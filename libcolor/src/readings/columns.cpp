#include "readings/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

using Words = std::vector<std::string>;
using Indices = std::vector<std::size_t>;
using Kind = Measurement::Kind;

constexpr const char* kHeadThem = "Head the columns R, G, B or Level, and X, Y, Z or x, y, Y or Luminance";

// What one heading says.
struct Heading {
  explicit Heading(std::string_view text) {
    const Words words = heading_words(text);
    const std::string all = lower(text);
    ignored = has_word(
        words, {"sd", "std", "stdev", "sem", "dev", "err", "error", "var", "delta", "expected", "predicted",
                "fit", "fitted", "ideal", "normalized", "normalised", "ambient", "time", "date"});
    lab = all.starts_with("l*") || all.starts_with("a*") || all.starts_with("b*") || has_word(words, {"lab"});
    ignored |= lab;
    if (all.starts_with("u'") || all.starts_with("v'")) primed = all.front();
    gun = (words.size() == 1 || (words.size() == 2 && has_word(words, {"name", "no", "number", "id"}))) &&
          has_word(words, {"gun", "channel", "phosphor", "primary", "colour", "color"});
    wanted = has_word(words, {"target", "ref", "reference"});
    luminous = all.find("cd/m") != std::string::npos || all.find("cd m") != std::string::npos ||
               all.find("(nit") != std::string::npos || all.find("[nit") != std::string::npos ||
               words == Words{"l"} ||
               has_word(words, {"luminance", "luminances", "lum", "lv", "nits", "nit", "cdm", "leuchtdichte",
                                "luminancia"});
    vague = has_word(words, {"measurement", "measured", "reading", "brightness", "photometer", "rep",
                             "repeat", "run", "mean"});
    for (const std::string& word : words) {
      if (word == "x" || word == "y" || word == "z") letter = word.front();
    }
    if (letter != 0) {
      const std::string_view name = text.substr(0, text.find_first_of("(["));
      const std::size_t at = lower(name).rfind(letter);
      small = at != std::string::npos && name[at] == letter;
    }
    if (has_word(words, {"r", "red", "rot", "rouge", "rojo", "rosso"})) channel = 0;
    if (has_word(words, {"g", "green", "grün", "gruen", "vert", "verde"})) channel = 1;
    if (has_word(words, {"b", "blue", "blau", "bleu", "azul", "blu"})) channel = 2;
    grey = has_word(words, {"grey", "gray", "white", "w", "all"});
    if (has_word(words, {"index", "step", "patch", "value", "val"})) level_rank = 1;
    if (grey || has_word(words, {"level", "levels", "greylevel", "graylevel", "grayscale", "greyscale",
                                 "intensity", "input", "in", "stimulus", "stim", "signal", "code", "dac",
                                 "ddl", "ire", "pixel", "rgb", "drive"})) {
      level_rank = grey && words.size() == 1 ? 2 : 3;
    } else if (has_word(words, {"value"})) {
      level_rank = 2;
    }
  }

  bool ignored = false;
  bool lab = false;
  bool gun = false;
  char primed = 0;
  bool wanted = false;  // what should be measured, not what was
  bool luminous = false;
  bool vague = false;  // luminance, if nothing else is
  char letter = 0;
  bool small = false;
  std::optional<std::size_t> channel;
  bool grey = false;
  int level_rank = 0;
};

// A column that holds one number throughout is rather the instrument's channel.
bool names_channels(std::span<const Sheet::Row> rows, std::size_t column) {
  return std::ranges::any_of(rows, [&](const Sheet::Row& row) {
    const std::string_view cell = row.at(column);
    return looks_numeric(cell) ? cell != rows.front().at(column) : Heading(cell).channel.has_value();
  });
}

// The headings of the columns that hold numbers, sorted by what they may be.
class Sorter {
 public:
  Sorter(const Sheet& sheet, const std::vector<std::string>& texts, std::span<const Sheet::Row> rows)
      : texts_(texts) {
    for (std::size_t i = 0; i < texts.size(); ++i) {
      headings_.emplace_back(texts[i]);
      std::optional<double> highest;
      for (const Sheet::Row& row : rows) {
        if (looks_numeric(row.at(i))) highest = std::max(highest, sheet.number(row.at(i), row.line));
      }
      highest_.push_back(highest.value_or(0));
      if (highest && !headings_.back().ignored) left_.push_back(i);
      if (const Heading& h = headings_.back(); h.gun && !h.luminous && names_channels(rows, i)) gun_ = i;
    }
  }

  ReadingColumns sort(bool derived_rgb) {
    take([](const Heading& h) { return h.wanted && (h.letter != 0 || h.luminous); });
    ReadingColumns columns{.measurements = take_colours()};
    if (derived_rgb) take([](const Heading& h) { return h.channel.has_value(); });
    if (columns.measurements.empty()) columns.measurements = take_luminances();
    take([](const Heading& h) { return h.letter != 0 || h.luminous; });
    if (columns.measurements.empty()) throw Error("no column holds XYZ, xyY or luminance", kHeadThem);
    take([](const Heading& h) { return h.gun; });
    columns.levels = take_levels();
    if (columns.levels[0] == columns.levels[1]) columns.gun = gun_;
    return columns;
  }

 private:
  template <class Test>
  Indices find(const Test& test) const {
    Indices found;
    std::ranges::copy_if(left_, std::back_inserter(found), [&](std::size_t i) { return test(headings_[i]); });
    return found;
  }

  template <class Test>
  Indices take(const Test& test) {
    Indices found = find(test);
    std::erase_if(left_, [&](std::size_t i) { return test(headings_[i]); });
    return found;
  }

  [[noreturn]] void refuse(std::string_view what, const Indices& which) const {
    throw Error(fmt::format("{} is ambiguous: both {} and {} could hold it", what,
                            quoted_value(texts_[which[0]]), quoted_value(texts_[which[1]])),
                "Rename or remove one of them");
  }

  // Case tells x from X where the headings use both; else chromaticity is what stays below 0.9, without a Z
  // or beside a luminance.
  void mark_chromaticities() {
    const Indices letters = find([](const Heading& h) { return h.letter != 0; });
    const auto count = [&](auto test) {
      return std::ranges::count_if(letters, [&](std::size_t i) { return test(headings_[i]); });
    };
    const auto smalls = count([](const Heading& h) { return h.small; });
    const bool has_x = count([](const Heading& h) { return h.letter == 'x'; }) > 0;
    const bool has_z = count([](const Heading& h) { return h.letter == 'z'; }) > 0;
    const bool has_luminance = !find([](const Heading& h) { return h.luminous && h.letter == 0; }).empty();
    const bool by_case = smalls > 0 && smalls < std::ssize(letters);
    for (const std::size_t i : letters) {
      headings_[i].small =
          has_x && highest_[i] < 0.9 && (by_case ? headings_[i].small : !has_z || has_luminance);
    }
  }

  std::vector<Measurement> take_colours() {
    mark_chromaticities();
    const auto named = [&](char letter, bool small) {
      return find([=](const Heading& h) { return h.letter == letter && h.small == small; });
    };
    Kind kind = Kind::kXyz;
    std::array<Indices, 3> sets{named('x', false), named('y', false), named('z', false)};
    if (sets[0].empty() || sets[1].empty() || sets[2].empty()) {
      kind = Kind::kXyy;
      sets = {named('x', true), named('y', true), named('y', false)};
      for (std::size_t k = 0; k < 2 && (sets[0].empty() || sets[1].empty()); ++k)
        sets[k] = find([k](const Heading& h) { return h.primed == "uv"[k]; });
      if (sets[2].empty()) sets[2] = find([](const Heading& h) { return h.luminous && h.letter == 0; });
      if (sets[0].empty() || sets[1].empty() || sets[2].empty()) return {};
    }
    for (const Indices& set : sets) {
      if (set.size() > std::min({sets[0].size(), sets[1].size(), sets[2].size()}))
        refuse("the measurement", set);
    }
    std::vector<Measurement> measurements;
    for (std::size_t k = 0; k < sets[0].size(); ++k)
      measurements.push_back(measurement(kind, {sets[0][k], sets[1][k], sets[2][k]}));
    return measurements;
  }

  // Whether R, G and B beside a level are shares of that luminance, as levels would not be.
  [[nodiscard]] bool add_up_to(std::size_t luminance) const {
    const Indices rgb = find([](const Heading& h) { return h.channel.has_value(); });
    if (rgb.size() != 3 || highest_[rgb[0]] == highest_[rgb[1]] ||
        find([](const Heading& h) { return h.level_rank == 3 && !h.channel; }).empty())
      return false;
    return std::abs((highest_[rgb[0]] + highest_[rgb[1]] + highest_[rgb[2]]) / highest_[luminance] - 1) <
           0.25;
  }

  std::vector<Measurement> take_luminances() {
    Indices found = take([](const Heading& h) { return (h.luminous || h.letter == 'y') && !h.small; });
    if (found.empty()) found = take([](const Heading& h) { return h.vague && !h.channel; });
    // "Level, Red, Green, Blue" with no other measurement is each channel's luminance.
    if (found.empty() && !find([](const Heading& h) { return h.level_rank == 3 && !h.channel; }).empty()) {
      found = take([](const Heading& h) { return h.channel || (h.grey && h.level_rank == 2); });
    }
    if (found.size() == 1 && add_up_to(found[0])) {
      for (const std::size_t i : take([](const Heading& h) { return h.channel.has_value(); }))
        found.push_back(i);
    }
    std::vector<Measurement> measurements;
    for (const std::size_t i : found) measurements.push_back(measurement(Kind::kLuminance, {i, i, i}));
    return measurements;
  }

  [[nodiscard]] Measurement measurement(Kind kind, const std::array<std::size_t, 3>& columns) const {
    const auto channel = headings_[columns[1]].channel;
    return {kind,
            columns,
            headings_[columns[0]].primed != 0,
            {!channel || channel == 0U, !channel || channel == 1U, !channel || channel == 2U}};
  }

  std::array<std::size_t, 3> take_levels() {
    std::array<Indices, 3> rgb;
    for (std::size_t c = 0; c < 3; ++c) rgb[c] = take([c](const Heading& h) { return h.channel == c; });
    if (!rgb[0].empty() && !rgb[1].empty() && !rgb[2].empty()) {
      for (const Indices& set : rgb) {
        if (set.size() > 1) refuse("a channel's level", set);
      }
      return {rgb[0][0], rgb[1][0], rgb[2][0]};
    }
    if (!rgb[0].empty() || !rgb[1].empty() || !rgb[2].empty())
      throw Error("only some of R, G and B have a column", kHeadThem);
    for (int rank = 3; rank >= 0; --rank) {
      const Indices found = find([rank](const Heading& h) { return h.level_rank == rank; });
      if (found.size() > 1) refuse("the level", found);
      if (found.size() == 1) return {found[0], found[0], found[0]};
    }
    throw Error("no column holds the drive level", kHeadThem);
  }

  const std::vector<std::string>& texts_;
  std::vector<Heading> headings_;
  std::vector<double> highest_;
  Indices left_;
  std::optional<std::size_t> gun_;
};

}  // namespace

bool names_luminance(std::string_view heading) {
  const Heading meaning(heading);
  return meaning.letter == 'y' || meaning.luminous;
}

bool names_a_measurement(const Sheet::Row& row) {
  return row.cells.size() >= 2 && row.cells.size() <= 1000 && numeric_cells(row) * 2 < row.cells.size() &&
         std::ranges::any_of(row.cells, [](std::string_view cell) {
           const Heading heading(cell);
           return names_luminance(cell) || heading.vague || heading.channel || heading.lab;
         });
}

std::optional<std::array<bool, 3>> channels_named(std::string_view cell) {
  const Heading name(cell);
  if (name.channel) return std::array{name.channel == 0U, name.channel == 1U, name.channel == 2U};
  if (name.grey || name.luminous || has_word(heading_words(cell), {"rgb", "k", "black"}))
    return std::array{true, true, true};
  return std::nullopt;
}

ReadingColumns interpret_headings(const Sheet& sheet, const std::vector<std::string>& headings,
                                  std::span<const Sheet::Row> rows, bool derived_rgb) {
  return Sorter(sheet, headings, rows).sort(derived_rgb);
}

}  // namespace color::detail
