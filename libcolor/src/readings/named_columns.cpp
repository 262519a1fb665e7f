// A table's columns as --columns names them.
#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "color/levels.hpp"
#include "readings/columns.hpp"

namespace color {
namespace detail {

ReadingColumns named_columns(const std::vector<std::string>& names) {
  std::map<std::string, std::vector<std::size_t>> places;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string small = lower(names[i]);
    if (small == "level" || small == "r" || small == "g" || small == "b") {
      places[small].push_back(i);
    } else if (small == "x" || small == "y" || names[i] == "Z") {
      places[names[i]].push_back(i);
    } else if (small != "-") {
      throw Error(quoted_value(names[i]) + " is not a column's name",
                  "Use level, R, G, B, X, Y, Z, x, y, or - to skip one");
    }
  }
  const auto counts = [&](auto... each) { return std::vector<std::size_t>{places[each].size()...}; };
  using Counts = std::vector<std::size_t>;

  ReadingColumns columns;
  if (const Counts levels = counts("level", "r", "g", "b"); levels == Counts{1, 0, 0, 0}) {
    columns.levels.fill(places["level"][0]);
  } else if (levels == Counts{0, 1, 1, 1}) {
    columns.levels = {places["r"][0], places["g"][0], places["b"][0]};
  } else {
    throw Error("the columns do not give the levels once", "Name one level, or one each of R, G and B");
  }

  // XYZ says all that x and y beside it could, with or without a Y of their own.
  if (counts("X", "Z", "x", "y") == Counts{1, 1, 1, 1} && !places["Y"].empty()) {
    const auto after_x = std::ranges::find(places["Y"], places["X"][0] + 1);
    const std::size_t y = after_x != places["Y"].end() ? *after_x : places["Y"][0];
    columns.measurements.push_back({Measurement::Kind::kXyz, {places["X"][0], y, places["Z"][0]}});
    return columns;
  }
  // Names that come again are repeats.
  const std::size_t sets = places["Y"].size();
  const Counts others = counts("X", "Z", "x", "y");
  for (std::size_t k = 0; k < sets; ++k) {
    const std::size_t y = places["Y"][k];
    if (others == Counts{sets, sets, 0, 0})
      columns.measurements.push_back({Measurement::Kind::kXyz, {places["X"][k], y, places["Z"][k]}});
    if (others == Counts{0, 0, sets, sets})
      columns.measurements.push_back({Measurement::Kind::kXyy, {places["x"][k], places["y"][k], y}});
    if (others == Counts{0, 0, 0, 0})
      columns.measurements.push_back({Measurement::Kind::kLuminance, {y, y, y}});
  }
  if (columns.measurements.empty())
    throw Error("the columns do not give the light", "Name X, Y and Z; or x, y and Y; or Y alone");
  return columns;
}

}  // namespace detail

std::vector<std::string> parse_columns(std::string_view text) {
  std::vector<std::string> names;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.find(',', at), text.size());
    names.emplace_back(detail::trim(text.substr(at, end - at)));
    at = end + 1;
  }
  detail::named_columns(names);
  return names;
}

}  // namespace color
