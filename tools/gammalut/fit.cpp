#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "color/icc.hpp"
#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

constexpr std::array<std::pair<const char*, color::Tone>, 3> kStandards{
    {{"gamma_2.2", color::Tone::gamma(2.2)},
     {"srgb", color::Tone::srgb()},
     {"bt1886", color::Tone::bt1886()}}};

// Mean dE2000 of the model's greys from a tone curve at the display's own white and black.
double distance_from(const color::DisplayModel& model, color::Tone tone) {
  return color::verify_model(model, {.tone = tone}).error.mean;
}

// "Gamma at 10%" for "gamma_at_10".
std::string label_of(std::string name) {
  if (name.starts_with("gamma_at_")) return "Gamma at " + name.substr(name.rfind('_') + 1) + "%";
  name[0] = static_cast<char>(name[0] - 'a' + 'A');
  return name;
}

std::string fit_text(const color::Fit& fit, const std::vector<color::Readings>& passes) {
  std::string out = "\n  Model    mean dE2000   cross-validated\n";
  for (const color::Candidate& candidate : fit.candidates) {
    out +=
        fmt::format("  {:<8} {:>11.3f} {:>17.3f}{}\n", color::name_of(candidate.kind), candidate.mean_error,
                    candidate.cross_validated_error, candidate.kind == fit.kind ? "   chosen" : "");
  }
  out += "\n";
  for (std::size_t k = 0; k < fit.parameters[0].size(); ++k) {
    std::string values;
    for (std::size_t c = 0; c < 3; ++c) {
      const color::Parameter& parameter = fit.parameters[c][k];
      values +=
          fmt::format("{}{} {:.4f} +/- {}", c > 0 ? "   " : "", kChannels[c], parameter.value,
                      parameter.standard_error ? fmt::format("{:.4f}", *parameter.standard_error) : "?");
    }
    out += row(label_of(fit.parameters[0][k].name), values);
  }
  const color::Figures figures = color::figures_of(fit.model);
  const char* unit = figures.luminance ? " cd/m2" : " (relative)";
  out += row("White", fmt::format("{:.2f}{}{}", figures.white_xyz[1], unit,
                                  figures.white ? ", " + text_of(*figures.white) : ""));
  out += row("Black", fmt::format("{:.4f}{}{}", std::max(figures.black_xyz[1], 0.0), unit,
                                  figures.contrast ? "" : ", not measured"));
  out += row("Contrast", contrast_text(figures));
  if (figures.primaries) out += text_of(*figures.primaries);
  out += row("Fit dE2000", text_of(fit.error));
  out += row("Grey error",
             fmt::format("{:.2f} from gamma 2.2, {:.2f} from sRGB, {:.2f} from BT.1886 (mean dE2000)",
                         distance_from(fit.model, kStandards[0].second),
                         distance_from(fit.model, kStandards[1].second),
                         distance_from(fit.model, kStandards[2].second)));
  for (const color::Outlier& outlier : fit.outliers) {
    const color::Readings& readings = passes[outlier.pass];
    const color::Reading& reading = readings.rows[outlier.row];
    out += row(
        "Wild reading",
        fmt::format(
            "{}line {} (levels {:.3f} {:.3f} {:.3f}), dE2000 {:.1f} from the fit; left out by the rule {}",
            passes.size() > 1 ? printable(readings.file) + ", " : "", reading.line, reading.level[0],
            reading.level[1], reading.level[2], outlier.delta_e, outlier.rule));
  }
  return out;
}

Json fit_json(const color::Fit& fit, const std::vector<color::Readings>& passes) {
  const color::Readings& readings = passes.front();
  const color::Figures figures = color::figures_of(fit.model);
  Json json{{"file", readings.file}, {"readings", json_of(readings)}, {"model", color::name_of(fit.kind)}};
  for (const color::Candidate& candidate : fit.candidates) {
    json["candidates"].push_back({{"model", color::name_of(candidate.kind)},
                                  {"mean_delta_e", candidate.mean_error},
                                  {"cross_validated_delta_e", candidate.cross_validated_error}});
  }
  for (const color::TriedShape& shape : fit.shapes) {
    json["shapes"].push_back({{"shape", shape.name},
                              {"misfit", shape.misfit},
                              {"penalty", shape.penalty},
                              {"score", shape.score()},
                              {"chosen", shape.is_chosen}});
  }
  json["choice"] = fit.choice;
  for (std::size_t c = 0; c < 3; ++c) {
    Json& channel = json["channels"][kChannels[c]];
    for (const color::Parameter& parameter : fit.parameters[c]) {
      channel[parameter.name] = {{"value", parameter.value},
                                 {"standard_error", or_null(parameter.standard_error)}};
    }
    channel["primary"] = figures.primaries ? json_of((*figures.primaries)[c]) : Json();
  }
  json["white"] = figures.white ? white_json(*figures.white) : Json::object();
  // XYZ is in the readings' own units here, and the luminance is given even where it is only relative.
  json["white"].update({{"xyz", fit.model.light({1, 1, 1})}, {"luminance", figures.white_xyz[1]}});
  json["black"] = {{"xyz", fit.model.light({})}, {"luminance", std::max(figures.black_xyz[1], 0.0)}};
  json["contrast"] = or_null(figures.contrast);
  json["delta_e"] = json_of(fit.error);
  for (const auto& [name, tone] : kStandards) json["distance"][name] = distance_from(fit.model, tone);
  json["outliers"] = Json::array();
  for (const color::Outlier& outlier : fit.outliers) {
    const color::Readings& pass = passes[outlier.pass];
    json["outliers"].push_back({{"line", pass.rows[outlier.row].line},
                                {"delta_e", outlier.delta_e},
                                {"file", pass.file},
                                {"rule", outlier.rule}});
  }
  for (const color::Readings& pass : passes)
    json["passes"].push_back({{"file", pass.file}, {"readings", json_of(pass)}});
  return json;
}

struct Fitting : Job {
  std::string other;
  bool json = false;

  [[nodiscard]] int run() {
    if (!output.empty() && color::format_for(path_of(output)) != "icc") {
      throw UsageError("-o names a profile, .icc or .icm; `gammalut calibrate` writes ramps");
    }
    if (settings.has("bare") && output.empty()) throw UsageError("--bare needs -o");
    claim_files({other});
    FindingsAbout findings(label());
    const color::Recipe recipe = settings.recipe();
    const std::vector<color::Readings> passes = color::readings_to_fit(read(), recipe, &findings.list);
    const color::Fit fit = color::fit_together(passes, recipe.fit, &findings.list);

    std::optional<color::Validation> validation;
    FindingsAbout about_other(other);
    if (!other.empty()) {
      color::ReadingsOptions options = recipe.readings;
      options.likely_levels = passes.front().levels;
      options.white_luminance.reset();
      validation = color::validate(
          fit.model, color::read_readings(path_of(other), options, &about_other.list), &about_other.list);
    }
    if (!output.empty())
      write(color::prepare(color::as_measured(fit, passes), settings.destination_at(path_of(output)),
                           &findings.list));

    if (json) {
      Json all = fit_json(fit, passes);
      if (validation)
        all["validation"] = {
            {"file", other}, {"delta_e", json_of(validation->error)}, {"predicted", validation->predicted}};
      all["findings"] = json_of(findings.list);
      all["warnings"] = color::warnings_of(findings.list);
      print_json(all);
    } else {
      for (const color::Readings& pass : passes)
        print((passes.size() > 1 ? row("File", printable(pass.file)) : "") + text_of(pass));
      print(fit_text(fit, passes) + (validation ? row("Validation", text_of(validation->error)) : ""));
    }
    return kSuccess;
  }
};

}  // namespace

Command fit_command() {
  const auto self = std::make_shared<Fitting>();
  Command command{
      "fit",
      "Fit a display's response to its readings",
      {self->inputs_option("A profile, or one or more files of readings of one display"),
       text("--validate", "OTHER", self->other, "Score the fit on other readings"),
       text("-o,--output", "FILE.icc", self->output, "Write a profile of the display as measured"),

       flag("--json", self->json, "Print JSON")},
      {"gammalut fit readings.ti3", "gammalut fit photometer.csv --model power --json",
       "gammalut fit readings.ti3 --validate more.ti3 -o display.icc"},
      [self] { return self->run(); }};
  self->add(command, {"model", "icc_version", "icc_tables", "description", "bare", "columns", "levels",
                      "white_luminance", "loaded", "like", "correction"});
  command.common = {"--output", "--model", "--validate", "--json"};
  return command;
}

}  // namespace cli
