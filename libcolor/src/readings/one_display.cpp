// A production log holds many panels. Fitting them as repeats of one would give a ramp that suits none.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "readings/headings.hpp"
#include "readings/layout.hpp"

namespace color::detail {
namespace {

// Whether a column may identify displays: by its heading, or by a serial-like value under a neutral heading.
bool may_name_displays(const std::string& heading, std::string_view value, bool by_heading_alone) {
  const std::vector<std::string> words = heading_words(heading);
  if (has_word(words, {"serial", "sn", "panel", "unit", "device", "dut", "barcode", "module", "board",
                       "monitor", "display", "screen", "seriennummer"}) ||
      same_word(heading, "s/n"))
    return true;
  if (by_heading_alone ||
      has_word(words, {"run",   "pass",       "repeat", "rep",       "session", "trial",    "sweep",
                       "round", "series",     "time",   "timestamp", "date",    "datetime", "meter",
                       "probe", "instrument", "sensor", "operator",  "note",    "comment"}))
    return false;
  return (!Heading(heading).is_known() || has_word(words, {"id", "name"})) &&
         std::ranges::any_of(value, is_digit) &&
         lower(value).find_first_of("abcdefghijklmnopqrstuvwxyz") != kNowhere && !looks_numeric(value);
}

}  // namespace

void require_one_display(const Body& body, const std::vector<Reading>& readings, bool of_all_attempts) {
  constexpr std::size_t kMostColumns = 64;
  for (std::size_t column = 0; column < std::min(body.headings.size(), kMostColumns) && !body.transposed;
       ++column) {
    const std::string& heading = body.headings[column];
    if (!may_name_displays(heading, body.rows.front().at(column), of_all_attempts)) continue;
    std::map<std::string_view, std::set<Rgb>> levels_of;
    for (const Reading& reading : readings) {
      const auto row = std::ranges::lower_bound(body.rows, reading.line, {}, &Sheet::Row::line);
      levels_of[row->at(column)].insert(reading.level);
    }
    // Each display has a chart of its own, with the same levels in it.
    std::map<Rgb, std::size_t> displays_at;
    for (const auto& entry : levels_of) {
      for (const Rgb& level : entry.second) displays_at[level] += entry.second.size() >= 3 ? 1U : 0U;
    }
    if (std::ranges::count_if(displays_at, [](const auto& entry) { return entry.second > 1; }) < 3) continue;
    throw Error(
        fmt::format("the table holds {} displays, by its column {}", levels_of.size(), quoted_value(heading)),
        fmt::format("Use {} with {}, or remove the column if they are one", job(Job::kBatch),
                    option("split_by", heading)));
  }
}

}  // namespace color::detail
