// The results of limits, as a table and as JSON.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "verdict/json.hpp"
#include "verdict/limits.hpp"

namespace color {

NLOHMANN_JSON_SERIALIZE_ENUM(Verdict, {{Verdict::kFail, "fail"},
                                       {Verdict::kUnsure, "unsure"},
                                       {Verdict::kPass, "pass"}})

void to_json(detail::Json& json, const Limit& limit) {
  json = {{"figure", name_of(limit.figure)}, {"greys", nullptr}, {"min", limit.min}, {"max", limit.max}};
  if (std::ranges::any_of(limit.greys, [](GreyRange range) { return range.first != range.last; })) {
    json["greys"] = detail::greys_in_words(limit);
  } else {
    for (const GreyRange range : limit.greys) json["greys"].push_back(range.first);
  }
}

// JSON has no infinity, which becomes null.
void to_json(detail::Json& json, const LimitResult& result) {
  using detail::Json;
  json = result.limit;
  const auto& interval = result.interval;
  json.update({{"value", result.value},
               {"is_unbounded", result.value == HUGE_VAL},
               {"grey", result.grey},
               {"interval", interval ? Json::array({interval->low, interval->high}) : Json()},
               {"margin", result.margin},
               {"result", result.result},
               {"message", result.message},
               {"remedy", result.remedy}});
}

void from_json(const detail::Json& json, LimitResult& result) {
  const auto or_infinity = [](const detail::Json& number) {
    return number.is_null() ? HUGE_VAL : number.get<double>();
  };
  json.at("result").get_to(result.result);
  json.at("value").get_to(result.value);
  if (json.at("is_unbounded")) result.value = HUGE_VAL;
  json.at("grey").get_to(result.grey);
  if (const detail::Json& ends = json.at("interval"); !ends.is_null())
    result.interval = {or_infinity(ends.at(0)), or_infinity(ends.at(1))};
  json.at("message").get_to(result.message);
  json.at("remedy").get_to(result.remedy);
}

std::string json_text_of(const std::vector<LimitResult>& limits) { return detail::one_line(limits); }

std::vector<std::vector<std::string>> rows_of(const std::vector<LimitResult>& limits) {
  using namespace detail;
  std::vector<std::vector<std::string>> rows{{"Figure", "Limit", "Value", "Likely", "Margin", "Result"}};
  bool has_interval = false;
  for (const LimitResult& each : limits) {
    const Figure figure = each.limit.figure;
    const auto bare = [&](double value) {
      return std::isinf(value) ? "any" : fmt::format("{:.{}f}", value, rule_of(figure).decimals);
    };
    has_interval |= each.interval.has_value();
    rows.push_back({figure_in_words(each.limit), bounds_in_words(each.limit),
                    (each.value ? shown(figure, *each.value) : "not known") +
                        (each.grey ? fmt::format(" at {}", *each.grey) : ""),
                    each.interval ? bare(each.interval->low) + " to " + bare(each.interval->high) : "",
                    each.margin && std::isfinite(*each.margin) ? bare(*each.margin) : "",
                    std::string(name_of(each.result))});
  }
  if (!has_interval) {
    for (std::vector<std::string>& row : rows) row.erase(row.begin() + 3);
  }
  return rows;
}

}  // namespace color
