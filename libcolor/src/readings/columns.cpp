#include "readings/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "readings/headings.hpp"
#include "readings/sources.hpp"

namespace color::detail {
namespace {

using Indices = std::vector<std::size_t>;
using Kind = Measurement::Kind;

// Whether the cells name colour channels. A constant number is more likely the instrument's channel.
bool names_channels(std::span<const Sheet::Row> rows, std::size_t column) {
  return std::ranges::any_of(rows, [&](const Sheet::Row& row) {
    const std::string_view cell = row.at(column);
    return looks_numeric(cell) ? cell != rows.front().at(column) : Heading(cell).channel().has_value();
  });
}

bool is_plainly_light(const Heading& h) {
  return (h.is_luminance() && h.level_rank() == 0) || h.is(Sense::kIlluminance);
}

// Assigns the numeric columns their roles, by their headings.
class ColumnClassifier {
 public:
  ColumnClassifier(const Sheet& sheet, const std::vector<std::string>& texts,
                   std::span<const Sheet::Row> rows)
      : texts_(texts), headings_(texts.begin(), texts.end()) {
    read_initials();
    for (std::size_t i = 0; i < texts.size(); ++i) {
      std::optional<double> highest;
      bool hex = false;
      for (const Sheet::Row& row : rows) {
        hex |= hex_colour(row.at(i)).has_value();
        if (looks_numeric(row.at(i))) highest = std::max(highest, sheet.number(row.at(i), row.line));
      }
      highest_.push_back(highest.value_or(0));
      const Heading& h = headings_[i];
      if (hex) {
        hex_.push_back(i);
      } else if (h.is(Sense::kGun) && !h.is(Sense::kLuminance)) {
        if (names_channels(rows, i)) gun_ = i;
      } else if (!h.is(Sense::kIgnored) && !h.is(Sense::kDeltaE) && !is_copy(sheet, rows, i) &&
                 !(h.is(Sense::kTarget) && h.is_measurement())) {
        (highest ? unassigned_ : empty_).push_back(i);
      }
    }
  }

  ReadingColumns classify(bool derived_rgb) {
    for (const std::size_t i : unassigned_) {
      if (has_word(heading_words(texts_[i]), {"nm", "wavelength", "wavelengths"}) && highest_[i] > 600 &&
          find([](const Heading& h) { return h.is_measurement(); }).empty())
        throw Error(quoted_value(texts_[i]) + " holds wavelengths, and spectra are not read",
                    "Export XYZ or luminance for each patch");
    }
    read_brightness();
    if (auto columns = by_elimination()) return std::move(*columns);
    ReadingColumns columns{.measurements = take_colours()};
    if (derived_rgb) take([](const Heading& h) { return h.channel().has_value(); });
    if (columns.measurements.empty()) columns.measurements = take_luminances();
    if (columns.measurements.empty()) columns.measurements = take_lightness();
    take([](const Heading& h) { return h.is_measurement(); });
    columns.levels = take_levels();
    if (columns.levels[0] == columns.levels[1]) columns.gun = gun_;
    return columns;
  }

 private:
  // Whether an earlier column has the same heading and, to within rounding, the same numbers. spotread, for
  // one, prints Y with XYZ and again with x and y.
  [[nodiscard]] bool is_copy(const Sheet& sheet, std::span<const Sheet::Row> rows, std::size_t column) const {
    const auto first = static_cast<std::size_t>(std::ranges::find(texts_, texts_[column]) - texts_.begin());
    return first < column && headings_[column].letter != 0 &&
           std::ranges::all_of(rows, [&](const Sheet::Row& row) {
             const auto number = [&](std::size_t i) {
               return looks_numeric(row.at(i)) ? sheet.number(row.at(i), row.line).value_or(0) : 0;
             };
             return std::abs(number(first) - number(column)) <= 1e-4 * highest_[first];
           });
  }

  // Where another column holds the light and none the level, "Brightness" is what the display was told.
  void read_brightness() {
    const auto is_level = [](const Heading& h) { return h.level_rank() > 1 || h.channel(); };
    if (!hex_.empty() || !find(is_level).empty() || find(is_plainly_light).empty()) return;
    for (const std::size_t i : unassigned_) {
      if (!is_plainly_light(headings_[i]) && has_word(heading_words(texts_[i]), {"brightness", "helligkeit"}))
        headings_[i] = Heading("level");
    }
  }

  // Of only two columns, one that is plainly the level leaves the other for the light, and the reverse.
  [[nodiscard]] std::optional<ReadingColumns> by_elimination() const {
    if (unassigned_.size() != 2 || !hex_.empty() || gun_ ||
        std::ranges::any_of(empty_, [&](std::size_t i) { return headings_[i].is_measurement(); }))
      return std::nullopt;
    for (std::size_t k = 0; k < 2; ++k) {
      const std::size_t level = unassigned_[k];
      const std::size_t light = unassigned_[1 - k];
      const Heading& as_level = headings_[level];
      const Heading& as_light = headings_[light];
      if (as_level.is_measurement() || as_level.channel()) continue;
      ReadingColumns columns{{level, level, level}, {measurement(Kind::kLuminance, {light, light, light})}};
      if (as_level.level_rank() > 1 && !as_light.is_known()) columns.guessed = ReadingColumns::Guess::kLight;
      if (is_plainly_light(as_light) && !as_level.is_known()) columns.guessed = ReadingColumns::Guess::kLevel;
      if (columns.guessed != ReadingColumns::Guess::kNothing) return columns;
    }
    return std::nullopt;
  }

  template <class Test>
  Indices find(const Test& test) const {
    Indices found;
    std::ranges::copy_if(unassigned_, std::back_inserter(found),
                         [&](std::size_t i) { return test(headings_[i]); });
    return found;
  }

  template <class Test>
  Indices take(const Test& test) {
    Indices found = find(test);
    std::erase_if(unassigned_, [&](std::size_t i) { return test(headings_[i]); });
    return found;
  }

  [[noreturn]] void refuse(std::string_view what, const Indices& which) const {
    const auto name = [&](std::size_t i) {
      return texts_[which[0]] == texts_[which[1]]
                 ? fmt::format("column {} ({})", i + 1, quoted_value(texts_[i]))
                 : quoted_value(texts_[i]);
    };
    throw Error(
        fmt::format("{} is ambiguous: both {} and {} could hold it", what, name(which[0]), name(which[1])),
        how_to_name_columns());
  }

  [[nodiscard]] std::string listed(const Indices& which) const {
    std::string text;
    for (const std::size_t i : std::span(which).first(std::min<std::size_t>(which.size(), 6)))
      text += (text.empty() ? "" : ", ") +
              (texts_[i].empty() ? fmt::format("column {}", i + 1) : quoted_value(texts_[i]));
    return text;
  }

  // Throws where a numeric column has an unknown heading, since that column might be the one with `what`.
  void require_no_rival(std::string_view what) const {
    const Indices unknown = find([](const Heading& h) { return !h.is_known() || h.is(Sense::kIlluminance); });
    if (unknown.empty()) return;
    throw Error(fmt::format("{} is ambiguous: no heading plainly names it, and {} {} not known", what,
                            listed(unknown), unknown.size() == 1 ? "is" : "are"),
                how_to_name_columns());
  }

  // Resolves one-letter headings that have a meaning only as a set, such as L, a, b.
  void read_initials() {
    const auto all_of = [&](std::string_view initials) {
      Indices found;
      for (const char initial : initials) {
        const auto from = headings_.begin() + static_cast<std::ptrdiff_t>(found.empty() ? 0 : found.back());
        const auto at = std::ranges::find(from, headings_.end(), initial, &Heading::initial);
        if (at == headings_.end()) return Indices{};
        found.push_back(static_cast<std::size_t>(at - headings_.begin()));
      }
      return found;
    };
    if (const Indices lab = all_of("lab"); !lab.empty()) {
      headings_[lab[0]] = Heading("L*");
      headings_[lab[1]] = headings_[lab[2]] = Heading("a*");
    }
    // RGB is RVB in French and Italian, and RVA in Spanish and Portuguese.
    for (const std::string_view initials : {"rvb", "rva"}) {
      if (!std::ranges::all_of(initials,
                               [&](char c) {
                                 return !all_of({&c, 1}).empty();
                               }) ||
          !all_of("g").empty())
        continue;
      headings_[all_of("v")[0]].set(Sense::kGreen);
      headings_[all_of(initials.substr(2))[0]].set(Sense::kBlue);
      break;
    }
  }

  [[nodiscard]] bool has_plain_level() const {
    return !hex_.empty() || !find([](const Heading& h) {
                               return h.level_rank() >= Heading::kPlainLevel && !h.channel();
                             }).empty();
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
    const bool has_luminance =
        !find([](const Heading& h) { return h.is(Sense::kLuminance) && h.letter == 0; }).empty();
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
      if (sets[2].empty())
        sets[2] = find([](const Heading& h) { return h.is(Sense::kLuminance) && h.letter == 0; });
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

  // Whether R, G and B beside a level add up to that luminance, and so are per-channel luminances.
  [[nodiscard]] bool add_up_to(std::size_t luminance) const {
    const Indices rgb = find([](const Heading& h) { return h.channel().has_value(); });
    if (rgb.size() != 3 || highest_[rgb[0]] == highest_[rgb[1]] || !has_plain_level()) return false;
    return std::abs((highest_[rgb[0]] + highest_[rgb[1]] + highest_[rgb[2]]) / highest_[luminance] - 1) <
           0.25;
  }

  std::vector<Measurement> take_luminances() {
    Indices found = take([](const Heading& h) { return h.is_luminance() && !h.small; });
    if (found.empty()) {
      const bool has_level = has_plain_level() || !find([](const Heading& h) {
                                                     return h.channel() || h.is(Sense::kGrey);
                                                   }).empty();
      found = take([&](const Heading& h) {
        const bool value = has_level && h.is(Sense::kValue) && !h.is(Sense::kLevel);
        return (h.is(Sense::kMeasured) || value) && !h.channel() && !h.is(Sense::kLightness);
      });
      if (found.empty()) found = take([](const Heading& h) { return h.is(Sense::kIlluminance); });
      // "Level, Red, Green, Blue" with no other measurement is each channel's luminance.
      if (found.empty() && has_plain_level())
        found = take(
            [](const Heading& h) { return h.channel() || (h.is(Sense::kGrey) && !h.is(Sense::kLevel)); });
      if (!found.empty()) require_no_rival("the measurement");
    }
    if (found.size() == 1 && add_up_to(found[0])) {
      for (const std::size_t i : take([](const Heading& h) { return h.channel().has_value(); }))
        found.push_back(i);
    }
    std::vector<Measurement> measurements;
    for (const std::size_t i : found) measurements.push_back(measurement(Kind::kLuminance, {i, i, i}));
    return measurements;
  }

  // L* is the last resort, so this throws where no column holds it.
  std::vector<Measurement> take_lightness() {
    const Indices found =
        take([](const Heading& h) { return h.is(Sense::kLightness) && !h.is(Sense::kTarget); });
    if (found.size() > 1) refuse("the measurement", found);
    if (found.size() == 1) return {measurement(Kind::kLightness, {found[0], found[0], found[0]})};
    std::erase_if(empty_, [&](std::size_t i) { return !headings_[i].is_measurement(); });
    if (std::ranges::any_of(empty_, [&](std::size_t i) { return headings_[i].is_luminance(); })) {
      throw NothingMeasured("nothing is measured yet: no number stands under " + listed(empty_), kFillIn);
    }
    require_no_rival("the measurement");
    throw Error("no column holds XYZ, xyY or luminance", how_to_name_columns());
  }

  [[nodiscard]] Measurement measurement(Kind kind, const std::array<std::size_t, 3>& columns) const {
    const auto channel = headings_[columns[1]].channel();
    return {kind,
            columns,
            headings_[columns[0]].primed != 0,
            {!channel || channel == 0U, !channel || channel == 1U, !channel || channel == 2U}};
  }

  std::array<std::size_t, 3> take_levels() {
    std::array<Indices, 3> rgb;
    for (std::size_t c = 0; c < 3; ++c) rgb[c] = take([c](const Heading& h) { return h.channel() == c; });
    if (!rgb[0].empty() && !rgb[1].empty() && !rgb[2].empty()) {
      for (const Indices& set : rgb) {
        if (set.size() > 1) refuse("a channel's level", set);
      }
      return {rgb[0][0], rgb[1][0], rgb[2][0]};
    }
    if (!rgb[0].empty() || !rgb[1].empty() || !rgb[2].empty())
      throw Error("only some of R, G and B have a column", how_to_name_columns());
    for (int rank = Heading::kPlainLevel + 1; rank > 0; --rank) {
      Indices found = find([rank](const Heading& h) { return h.level_rank() == rank; });
      if (found.empty() && rank == Heading::kPlainLevel) found = hex_;
      if (found.size() > 1) refuse("the level", found);
      if (found.empty()) continue;
      if (rank == 1) require_no_rival("the level");
      return {found[0], found[0], found[0]};
    }
    require_no_rival("the level");
    throw Error("no column holds the drive level", how_to_name_columns());
  }

  const std::vector<std::string>& texts_;
  std::vector<Heading> headings_;
  std::vector<double> highest_;
  // Column indices: numeric and not yet assigned; without numbers; holding #rrggbb.
  Indices unassigned_;
  Indices empty_;
  Indices hex_;
  std::optional<std::size_t> gun_;
};

}  // namespace

bool names_luminance(std::string_view heading) { return Heading(heading).is_luminance(); }

bool names_a_measurement(const Sheet::Row& row) {
  return row.cells.size() >= 2 && row.cells.size() <= 1000 && numeric_cells(row) * 2 < row.cells.size() &&
         std::ranges::any_of(row.cells, [](std::string_view cell) {
           const Heading h(cell);
           return h.is_luminance() || h.is(Sense::kMeasured) || h.is(Sense::kValue) ||
                  h.is(Sense::kLightness) || h.is(Sense::kIlluminance) || h.channel();
         });
}

bool names_readings(const Sheet::Row& row) {
  if (!names_a_measurement(row)) return false;
  const std::vector<Heading> headings(row.cells.begin(), row.cells.end());
  return std::ranges::any_of(headings, &Heading::is_luminance) &&
         std::ranges::any_of(headings, [](const Heading& h) {
           return !h.is_luminance() && (h.channel() || h.level_rank() > 0);
         });
}

std::optional<std::array<bool, 3>> channels_named(std::string_view cell) {
  const Heading name(cell);
  if (const auto channel = name.channel()) return std::array{channel == 0U, channel == 1U, channel == 2U};
  if (name.is(Sense::kGrey) || name.is(Sense::kLuminance) ||
      has_word(heading_words(cell), {"rgb", "k", "black"}))
    return std::array{true, true, true};
  return std::nullopt;
}

ReadingColumns interpret_headings(const Sheet& sheet, const std::vector<std::string>& headings,
                                  std::span<const Sheet::Row> rows, bool derived_rgb) {
  return ColumnClassifier(sheet, headings, rows).classify(derived_rgb);
}

}  // namespace color::detail
