#include "base/json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <set>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

using nlohmann::json;

const json& member(const json& object, const std::string& key) {
  const auto found = object.find(key);
  if (found == object.end()) throw Error("is missing", "Add it", "key " + key);
  return *found;
}

double number_in(const json& value, const std::string& key) {
  if (value.is_string())
    throw Error(quoted_value(value.get<std::string>()) + " is text", "Give a number, without quotes",
                "key " + key);
  if (!value.is_number() || !(std::abs(value.get<double>()) <= std::numeric_limits<float>::max())) {
    throw Error(quoted_value(value.dump()) + " is not a finite number", "Correct the value", "key " + key);
  }
  return value.get<double>();
}

}  // namespace

json parse_json_object(std::string_view text) {
  // Counted on the text, so that nothing is built for a file past the limit.
  require_within(static_cast<std::size_t>(std::ranges::count(text, ',')), kMaxValues / 2, "JSON values");
  std::size_t containers = 0;
  std::set<std::string> keys;
  const auto watch = [&](int depth, json::parse_event_t event, const json& parsed) {
    require_within(static_cast<std::size_t>(depth), kMaxNesting, "levels of nesting");
    if (event == json::parse_event_t::value) return true;
    require_within(++containers, 10'000, "JSON keys, lists and objects");
    if (event == json::parse_event_t::key && depth == 1 && !keys.insert(parsed.get<std::string>()).second) {
      throw Error("stands twice", "Keep one", "key " + parsed.get<std::string>());
    }
    return true;
  };
  try {
    json object = json::parse(as_utf8(text), watch, true, true);
    if (!object.is_object()) throw Error("the JSON is not an object", "See docs/formats.md for the keys");
    return object;
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw Error("not valid JSON:" + std::string(message.substr(message.find(']') + 1, 160)),
                "Correct the file");
  }
}

double json_number(const json& object, const std::string& key) { return number_in(member(object, key), key); }

std::vector<double> json_numbers(const json& object, const std::string& key) {
  const json& list = member(object, key);
  if (!list.is_array()) throw Error("is not a list of numbers", "Write it as [0, 0.5, 1]", "key " + key);
  require_within(list.size(), kMaxEntries, "entries");
  std::vector<double> numbers;
  numbers.reserve(list.size());
  for (const json& value : list) numbers.push_back(number_in(value, key));
  return numbers;
}

bool json_flag(const json& object, const std::string& key) {
  const json& value = member(object, key);
  if (value.is_boolean()) return value.get<bool>();
  if (value.is_number_integer()) return value != 0;
  throw Error("is neither true nor false", "Correct the value", "key " + key);
}

void require_format_version(const json& object, const std::string& key, int known) {
  const double version = json_number(object, key);
  if (version >= 1 && version <= known && version == std::floor(version)) return;
  throw Error(fmt::format("format version {} is not one that this release reads (1 to {})", version, known),
              "Update libcolor", "key " + key);
}

}  // namespace color::detail
