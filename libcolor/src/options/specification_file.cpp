// A specification, from TOML.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "color/options.hpp"
#include "options/toml.hpp"
#include "verdict/limits.hpp"

namespace color {
namespace detail {
namespace {

constexpr const char* kGreysAre = R"(Write a range such as "32..224", or a list such as [64, 128, 255])";

Figure figure_in(const toml::node& node) {
  const std::string name = node.value_or(std::string());
  const auto* const rule = std::ranges::find(kFigures, name, &FigureRule::name);
  if (rule != kFigures.end()) return static_cast<Figure>(rule - kFigures.begin());
  std::string names;
  for (const FigureRule& each : kFigures) names.append(names.empty() ? "" : "|").append(each.name);
  fail_at(node, quoted_value(name) + " is not a figure",
          did_you_mean(name, names) + "docs/specifications.md lists them");
}

std::vector<GreyRange> greys_in(const toml::node& node) {
  std::vector<GreyRange> greys;
  for (const toml::node* item : items_of(node)) {
    const std::string text =
        item->is_number() ? fmt::format("{}", item->value_or(0.5)) : item->value_or(std::string());
    const auto code = [&](std::string_view part) {
      const double number = to_number(trim(part)).value_or(0.5);
      if (number != std::round(number) || std::abs(number) > 1e6)
        fail_at(node, "greys are whole 8-bit codes", kGreysAre);
      return static_cast<int>(number);
    };
    const std::size_t dots = text.find("..");
    greys.push_back({code(text.substr(0, dots)), code(dots == kNowhere ? text : text.substr(dots + 2))});
  }
  if (greys.empty()) fail_at(node, "the list of greys is empty", kGreysAre);
  return greys;
}

Limit limit_in(const toml::node& table) {
  if (!table.is_table()) fail_at(table, "a table is expected here", "Write it as [[limit]]");
  Limit limit;
  for (const auto& [key, node] : *table.as_table()) {
    if (key == "figure") {
      limit.figure = figure_in(node);
    } else if (key == "greys") {
      limit.greys = greys_in(node);
    } else if (key == "min" || key == "max") {
      if (!node.is_number())
        fail_at(node, fmt::format("{} is not a number", key.str()), "Write it without quotes or a unit");
      (key == "min" ? limit.min : limit.max) = node.value_or(HUGE_VAL);
    } else {
      fail_at(node, quoted_value(key.str()) + " is not a key of a limit",
              did_you_mean(key.str(), "figure|greys|min|max") + "Use figure, greys, min and max");
    }
  }
  if (!table.as_table()->contains("figure"))
    fail_at(table, "the limit has no figure", R"(Add one, such as figure = "gamma")");
  try {
    require_valid(limit);
  } catch (const Error& error) {
    fail_at(table, error.problem(), error.remedy());
  }
  return limit;
}

}  // namespace
}  // namespace detail

Specification read_specification(const File& file) {
  using namespace detail;
  return naming(file.name, [&] {
    Specification specification{.name = printable(bare_name(file.name))};
    const toml::table whole = parse_toml(file, 1);
    for (const auto& [key, node] : whole) {
      if (key == "format_version") continue;
      if (key != "limit")
        fail_at(node, quoted_value(key.str()) + " is not a key of a specification",
                did_you_mean(key.str(), "limit|format_version") + "Start each limit with [[limit]]");
      for (const toml::node* table : items_of(node)) specification.limits.push_back(limit_in(*table));
    }
    if (specification.limits.empty()) throw Error("the specification has no limit", "Add a [[limit]]");
    return specification;
  });
}

}  // namespace color
