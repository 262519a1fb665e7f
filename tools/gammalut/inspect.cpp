#include <fmt/format.h>

#include <memory>

#include "color/edid.hpp"
#include "color/icc.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

// Both forms are built side by side, so that they cannot drift apart.
struct Description {
  std::string text;
  Json json;

  void add(const char* label, const std::string& value, const char* key, Json data) {
    text += row(label, value);
    json[key] = std::move(data);
  }
};

void describe_gamut(const std::optional<std::array<color::Chromaticity, 3>>& primaries,
                    const std::optional<color::Chromaticity>& white, Description& out) {
  out.json["primaries"] = nullptr;
  if (primaries) out.text += text_of(*primaries);
  for (std::size_t c = 0; primaries && c < 3; ++c)
    out.json["primaries"][kChannels[c]] = json_of((*primaries)[c]);
  out.add("White", white ? text_of(*white) : "not given", "white", white ? white_json(*white) : Json());
}

void describe_edid(const color::Edid& edid, Description& out) {
  const auto figure = [&](const char* label, const char* key, std::optional<double> value, const char* unit) {
    out.add(label, value ? fmt::format("{:.4g}{}", *value, unit) : "not given", key, or_null(value));
  };
  out.add("Manufacturer", edid.manufacturer, "manufacturer", edid.manufacturer);
  out.add("Description", edid.name, "description", edid.name);
  out.add("EDID version", edid.version, "version", edid.version);
  describe_gamut(edid.primaries, edid.white, out);
  figure("Gamma", "gamma", edid.gamma, "");
  std::vector<std::string> signals;
  if (edid.takes_pq) signals.emplace_back("PQ");
  if (edid.takes_hlg) signals.emplace_back("HLG");
  out.add("HDR signals", signals.empty() ? "none" : fmt::format("{}", fmt::join(signals, ", ")),
          "hdr_signals", signals);
  figure("HDR peak", "peak_luminance", edid.peak, " cd/m2");
  figure("HDR full frame", "full_frame_luminance", edid.full_frame, " cd/m2");
  figure("HDR black", "black_luminance", edid.black, " cd/m2");
}

void describe_display(const color::ProfileInfo& info, Description& out) {
  out.add("Description", info.description, "description", info.description);
  out.add("ICC version", info.version, "version", info.version);
  describe_gamut(info.primaries, info.white, out);
  out.json["tone_response"] = nullptr;
  out.add("Luminance", info.luminance ? fmt::format("{:.1f} cd/m2", *info.luminance) : "not given",
          "luminance", or_null(info.luminance));
  if (!info.tone_response) out.text += row("TRC", "none");
  for (std::size_t c = 0; info.tone_response && c < 3; ++c) {
    const color::ToneResponse& tone = (*info.tone_response)[c];
    const std::optional<double>& gamma = tone.gamma_at_50;
    out.text +=
        row(c == 0 ? "TRC" : "", fmt::format("{:<5} {}{}", kChannels[c], tone.description,
                                             gamma ? fmt::format(" (gamma {:.2f} at 50%)", *gamma) : ""));
    out.json["tone_response"][kChannels[c]] = {{"description", tone.description},
                                               {"gamma_at_50", or_null(gamma)}};
  }
  out.add("Tags", fmt::format("{}", fmt::join(info.tags, " ")), "tags", info.tags);
}

void describe_signal(const color::Signal& signal, Description& out) {
  out.json["signal"] = nullptr;
  if (signal.tone) out.add("Signal", color::describe_curve(signal), "signal", color::describe_curve(signal));
}

void describe_calibrations(const std::vector<color::CalibrationTag>& tags, Description& out) {
  const bool usable = !tags.empty() && tags.front().ramp;
  const std::string unusable =
      tags.empty() ? "the identity: the profile has no calibration" : "nothing: its first tag is damaged";
  out.add("Conversion uses", usable ? tags.front().name : unusable, "conversion_uses",
          usable ? Json(tags.front().name) : Json());
  out.json["calibrations"] = Json::array();
  for (const color::CalibrationTag& tag : tags) {
    Json json{{"tag", tag.name}};
    if (tag.ramp) {
      out.text +=
          fmt::format("\n{}: {}{}\n", tag.name, tag.kind,
                      tag.entries > 0 ? fmt::format(", {} entries of {} bits", tag.entries, tag.bits) : "");
      for (const std::string& note : tag.notes) out.text += "  " + note + "\n";
      out.text += text_of(*tag.ramp, tag.entries);
      json.update({{"kind", tag.kind}, {"entries", tag.entries}, {"bits", tag.bits}, {"notes", tag.notes}});
      json.update(json_of(*tag.ramp, tag.entries));
    } else {
      out.text += fmt::format("\n{}: damaged: {}\n", tag.name, printable(tag.problem));
      json["problem"] = tag.problem;
    }
    out.json["calibrations"].push_back(std::move(json));
  }
}

void describe_3d_lut(const color::Calibration& stored, Description& out) {
  constexpr std::array kCorners{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"};
  const color::Prepared corners = color::prepare(stored, {.output = {.format = "cube3d", .points = 2}});
  out.add("Size", fmt::format("{} points a side", stored.lut_side), "side", stored.lut_side);
  out.add("Channels", stored.matrix ? "mixed" : "each by itself, as in a 1D LUT", "mixes",
          stored.matrix.has_value());
  for (std::size_t i = 0; i < kCorners.size(); ++i) {
    const std::array<float, 3>& node = corners.lut().value().nodes[i];
    out.text += row(i == 0 ? "Corners" : "", fmt::format("{:<7} {:.4f}", kCorners[i], fmt::join(node, " ")));
    out.json["corners"][kCorners[i]] = node;
  }
}

struct Inspection : Job {
  bool json = false;

  [[nodiscard]] int run() const {
    const color::Recipe recipe = settings.recipe();
    require_input();
    const color::File file = read().front();
    FindingsAbout findings(label());
    Description out;
    out.add("File", printable(file.name), "file", file.name);
    const color::Content content = color::content_of(file);
    if (content == color::Content::kProfile) {
      const color::ProfileInfo info = color::inspect_profile(file, &findings.list);
      out.add("Content", "ICC profile", "content", "profile");
      describe_display(info, out);
      describe_signal(info.signal, out);
      out.add("Readings", info.has_readings ? "embedded; `gammalut fit` uses them" : "none embedded",
              "has_readings", info.has_readings);
      describe_calibrations(info.calibrations, out);
    } else if (content == color::Content::kEdid) {
      out.add("Content", "EDID", "content", "edid");
      describe_edid(color::read_edid(file, &findings.list), out);
    } else if (content == color::Content::kLut && recipe.readings.columns.empty()) {
      const color::Calibration stored =
          color::run({&file, 1}, {.read = recipe.read}, &findings.list).calibration;
      const color::Ramp& ramp = stored.ramp;
      out.add("Content", stored.lut_side > 0 ? "3D LUT" : "1D LUT", "content",
              stored.lut_side > 0 ? "lut3d" : "lut");
      describe_signal(stored.signal, out);
      if (stored.lut_side > 0) describe_3d_lut(stored, out);
      out.text +=
          (stored.lut_side > 0 ? "\nIts ramp, which is its greys if they rise:\n" : "") + text_of(ramp, 0);
      out.json["ramp"] = json_of(ramp, 0);
    } else {
      const color::Readings readings = color::read_readings(file, recipe.readings, &findings.list);
      out.add("Content", "readings", "content", "readings");
      out.text += text_of(readings);
      out.json["readings"] = json_of(readings);
    }
    out.json["warnings"] = color::warnings_of(findings.list);
    json ? print_json(out.json) : print(out.text);
    return kSuccess;
  }
};

}  // namespace

Command inspect_command() {
  const auto self = std::make_shared<Inspection>();
  Command command{
      "inspect",
      "Tell what a profile, a LUT file, an EDID or a file of readings holds",
      {{"INPUT", "", "The file", [job = self.get()](const std::string& given) { job->inputs = {given}; }},
       self->display_option(),
       flag("--json", self->json, "Print JSON")},
      {"gammalut inspect monitor.icc", "gammalut inspect readings.ti3 --json"},
      [self] { return self->run(); }};
  self->add(command, {"columns", "levels", "white_luminance", "input_caps", "input_bits"});
  return command;
}

}  // namespace cli
