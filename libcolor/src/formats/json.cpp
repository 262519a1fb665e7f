// Our own table for scripts. Stored files must open in every later release: see docs/formats.md.
#include "base/json.hpp"

#include <fmt/core.h>

#include "formats/rows.hpp"
#include "signal/signal.hpp"

namespace color::detail {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::string_view kMark = "gammalut-table";

bool recognise_json(const Document& document) {
  const std::string_view text = trim(document.text);
  const bool commented = text.starts_with("//") || text.starts_with("/*");
  return text.starts_with('{') || (commented && text.find(kMark) != std::string_view::npos);
}

Ramp read_json(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  const nlohmann::json object = parse_json_object(document.text);
  if (object.contains("ControlPointPositions"))
    throw Error("this holds capabilities, not a table", "Give it as " + option("caps"));
  if (!object.contains("format") || object["format"] != std::string(kMark)) {
    throw Error(fmt::format(R"(this JSON is not a table: it lacks "format": "{}")", kMark),
                "See docs/formats.md for the keys");
  }
  require_format_version(object, "format_version", kFormatVersion);
  const auto triple = [&](const std::string& key, double neutral) {
    std::vector<double> values = object.contains(key) ? json_numbers(object, key) : std::vector(3, neutral);
    if (values.size() != 3) throw Error("needs 3 numbers", "Give red, green and blue", "key " + key);
    return values;
  };
  const std::vector<double> scale = triple("scale", 1);
  const std::vector<double> offset = triple("offset", 0);
  Channels channels;
  for (std::size_t c = 0; c < 3; ++c) {
    channels[c] = json_numbers(object, std::string(kChannelNames[c]));
    for (double& height : channels[c]) height = height * scale[c] + offset[c];
  }
  return ramp_through(json_numbers(object, "positions"), std::move(channels), findings);
}

template <class Numbers>
void append_list(std::string& out, std::string_view key, const Numbers& numbers) {
  out += fmt::format(",\n  \"{}\": [", key);
  for (const auto number : numbers) {
    append_number(out, static_cast<float>(number));
    out += ", ";
  }
  out.replace(out.size() - 2, 2, "]");
}

std::string write_json(const Output& output) {
  const auto text = [](const std::string& value) { return nlohmann::json(printable(value)).dump(); };
  std::string out = fmt::format(
      "{{\n  \"format\": \"{}\",\n  \"format_version\": {},\n  \"source\": {},\n  \"settings\": {}", kMark,
      kFormatVersion, text(output.calibration.source), text(output.calibration.settings));
  if (const Signal signal = signal_of(output.calibration); signal.tone)
    out += ",\n  \"signal\": " + text(describe_curve(signal));
  append_list(out, "scale", output.table.scale);
  append_list(out, "offset", output.table.offset);
  append_list(out, "positions", output.table.grid.positions());
  for (std::size_t c = 0; c < 3; ++c) append_list(out, kChannelNames[c], output.table.heights[c]);
  return out + "\n}\n";
}

}  // namespace

Signal read_json_signal(std::string_view text) {
  if (text.find("\"signal\"") == kNowhere) return {};
  const nlohmann::json signal = parse_json_object(text).value("signal", nlohmann::json());
  try {
    return signal.is_null() ? Signal{}
                            : parse_signal(signal.is_string() ? signal.get<std::string>() : signal.dump());
  } catch (const Error& error) {
    throw Error(error.problem(), error.remedy(), "key signal");
  }
}

const Format kJson{"json",
                   "json",
                   "Positions and heights for scripts",
                   {.any_grid = true, .any_value = true},
                   recognise_json,
                   read_json,
                   write_json};

}  // namespace color::detail
