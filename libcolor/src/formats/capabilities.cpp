// Capability files, and the named ones from data/caps, which are compiled in so that they need no folder.
#include <fmt/format.h>

#include <algorithm>

#include "base/file.hpp"
#include "base/json.hpp"
#include "formats/capabilities.hpp"
#include "formats/format.hpp"
#include "output/rules.hpp"

namespace color {
namespace detail {
namespace {

struct Named {
  std::string_view name;
  std::string_view json;
};

constexpr std::array kNamed{
#include "formats/named_capabilities.inc"
};

constexpr std::array<std::string_view, 13> kKeys{"ControlPointPositions",
                                                 "NumGammaControlPoints",
                                                 "MinConvertedValue",
                                                 "MaxConvertedValue",
                                                 "ScaleAndOffsetSupported",
                                                 "Bits",
                                                 "InputBits",
                                                 "EvenPoints",
                                                 "NeverFalls",
                                                 "RefusalRules",
                                                 "FormatVersion",
                                                 "Description",
                                                 "Source"};

std::size_t json_integer(const nlohmann::json& object, const std::string& key, std::size_t least,
                         std::size_t most) {
  const double value = json_number(object, key);
  if (value >= static_cast<double>(least) && value <= static_cast<double>(most) &&
      value == std::floor(value)) {
    return static_cast<std::size_t>(value);
  }
  throw Error(fmt::format("{:g} is not a whole number from {} to {}", value, least, most),
              "Correct the value", "key " + key);
}

int input_bits_in(const nlohmann::json& object) {
  return object.contains("InputBits") ? static_cast<int>(json_integer(object, "InputBits", 4, 16)) : 0;
}

// With InputBits the positions are codes. The last may be one past white, as in a table of 2^n + 1 knots.
void codes_to_fractions(std::vector<double>& positions, int bits) {
  const bool are_codes = std::ranges::all_of(
      positions, [](double position) { return position >= 0 && position == std::floor(position); });
  const double last = std::ranges::max(positions);
  if (bits == 0 && are_codes && last >= 15) {
    throw Error(
        fmt::format("the positions run to {:g}, so they seem to be codes, where white would be at 1", last),
        fmt::format(R"(Add "InputBits": {:g}, or divide them by white's code)", std::ceil(std::log2(last))),
        "key ControlPointPositions");
  }
  if (bits == 0) return;
  const double top = std::ldexp(1.0, bits) - 1;
  if (!are_codes || last > top + 1 || last < top / 2 + 1) {
    throw Error(
        fmt::format("the positions, which end at {:g}, are not codes of {} bits that run toward white", last,
                    bits),
        fmt::format("Give whole numbers from 0 to {:g}, or correct InputBits", top),
        "key ControlPointPositions");
  }
  for (double& position : positions) position /= top;
}

Grid grid_of(const nlohmann::json& object) {
  if (object.contains("EvenPoints") && !object.contains("ControlPointPositions")) {
    return Grid::even(json_integer(object, "EvenPoints", 2, kMaxEntries));
  }
  std::vector<double> positions = json_numbers(object, "ControlPointPositions");
  require_dxgi_points(positions.size());
  // A dump of the whole array has undefined values past the count.
  if (object.contains("NumGammaControlPoints")) {
    positions.resize(json_integer(object, "NumGammaControlPoints", 2, positions.size()));
  }
  codes_to_fractions(positions, input_bits_in(object));
  std::vector<float> floats(positions.size());
  std::ranges::transform(positions, floats.begin(),
                         [](double position) { return static_cast<float>(position); });
  return Grid(floats);
}

// Names all that are missing at once, each with its usual value.
void require_needed_keys(const nlohmann::json& object) {
  std::vector<std::string> keys;
  std::vector<std::string> lines;
  const auto need = [&](const std::string& key, int usual) {
    if (object.contains(key)) return;
    keys.push_back(key);
    lines.push_back(fmt::format(R"("{}": {})", key, usual));
  };
  if (!object.contains("ControlPointPositions")) need("EvenPoints", 1025);
  const bool lacks_points = !keys.empty();
  need("MinConvertedValue", 0);
  need("MaxConvertedValue", 1);
  if (keys.empty()) return;
  throw Error(keys.size() == 1 ? "is missing" : "are missing",
              fmt::format("For a usual output, add {}{}", fmt::join(lines, ", "),
                          lacks_points ? ". For uneven points, list ControlPointPositions instead" : ""),
              fmt::format("{} {}", keys.size() == 1 ? "key" : "keys", fmt::join(keys, ", ")));
}

std::vector<RefusalRule> rules_in(const nlohmann::json& object) {
  constexpr std::array<const char*, 3> kNames{"gdi", "dxvk", "wine"};  // in RefusalRule's order
  std::vector<RefusalRule> rules;
  for (const nlohmann::json& name : object.value("RefusalRules", nlohmann::json::array())) {
    const auto* const found = std::ranges::find_if(kNames, [&](const char* known) { return name == known; });
    if (found == kNames.end())
      throw Error("holds an unknown rule", R"(List any of "gdi", "dxvk" and "wine")", "key RefusalRules");
    rules.push_back(static_cast<RefusalRule>(found - kNames.begin()));
  }
  return rules;
}

}  // namespace

Capabilities parse_capabilities(const File& file) {
  return naming(file.name, [&] {
    const nlohmann::json object = parse_json_object(Document(file).text);
    if (object.contains("FormatVersion")) require_format_version(object, "FormatVersion", 1);
    // Unknown keys are allowed as notes, but a key in the wrong case would silently mean its default.
    for (const auto& item : object.items()) {
      for (const std::string_view key : kKeys) {
        if (item.key() != key && same_word(item.key(), key)) {
          throw Error("is in the wrong case", fmt::format("Write {}", key), "key " + item.key());
        }
      }
    }
    require_needed_keys(object);
    const auto flag = [&](const std::string& key) { return object.contains(key) && json_flag(object, key); };
    Capabilities capabilities{
        .grid = grid_of(object),
        .min = static_cast<float>(json_number(object, "MinConvertedValue")),
        .max = static_cast<float>(json_number(object, "MaxConvertedValue")),
        .scale_and_offset = flag("ScaleAndOffsetSupported"),
        .bits = object.contains("Bits") ? static_cast<int>(json_integer(object, "Bits", 1, 16)) : 0,
        .never_falls = flag("NeverFalls"),
        .refusal_rules = rules_in(object),
        .input_bits = input_bits_in(object),
    };
    if (!(capabilities.min < capabilities.max)) {
      throw Error("MinConvertedValue is not below MaxConvertedValue",
                  "Swap them: DXGI's struct has the maximum first");
    }
    return capabilities;
  });
}

}  // namespace detail

std::vector<NamedCapabilities> named_capabilities() {
  std::vector<NamedCapabilities> list;
  for (const detail::Named& named : detail::kNamed) {
    const nlohmann::json object = detail::parse_json_object(named.json);
    list.push_back({std::string(named.name), object.at("Description"), object.at("Source"),
                    detail::grid_of(object).size(), object.at("Loads")});
  }
  return list;
}

Capabilities read_capabilities(const std::filesystem::path& name_or_file) {
  const std::string name = detail::to_utf8(name_or_file);
  std::vector<std::string_view> names;
  for (const detail::Named& named : detail::kNamed) {
    if (named.name == name) return detail::parse_capabilities({name, std::string(named.json)});
    names.push_back(named.name);
  }
  std::error_code ignored;
  if (name != "-" && !std::filesystem::exists(name_or_file, ignored)) {
    throw Error("is neither a file nor a named output",
                fmt::format("Name a JSON file, or one of {}", fmt::join(names, ", ")), {}, name);
  }
  return detail::parse_capabilities(read_file(name_or_file));
}

}  // namespace color
