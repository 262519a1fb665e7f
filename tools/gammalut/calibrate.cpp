#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

// How well the model predicts mixed colours that it has not seen, in the unit of the other errors.
std::optional<double> model_error_of(const color::Prepared& prepared) {
  const auto& display = prepared.display();
  if (!prepared.colour_error() || !display || !display->evidence || !display->evidence->colour_scatter)
    return std::nullopt;
  return display->evidence->colour_scatter.value_or(0) * (display->signal.is_pq() ? 3 : 1);
}

std::string account_of(const color::Prepared& prepared, bool is_adjusted) {
  const auto& [before, after] = prepared.prediction().value();
  std::string white = after.luminance ? fmt::format("{:.1f} cd/m2", *after.luminance) : "luminance not known";
  if (after.white) white = text_of(*after.white) + ", " + white;
  const double lost = 100 * after.light_given_up.value();
  white += lost < 0.05 ? "; no light is given up" : fmt::format("; {:.1f}% of the light is given up", lost);
  std::string contrast = after.contrast ? contrast_text(after) : "not known; --black gives it";
  if (after.black > 0) contrast += fmt::format(", with black at {:.3g} cd/m2", *after.black);
  std::string error = fmt::format("{:.2f} {} on average before, {:.2f} expected after",
                                  before.grey_error.value(), after.error_unit, after.grey_error.value());
  if (const auto& interval = after.intervals.grey_error)
    error += fmt::format(" (likely {:.2f} to {:.2f})", interval->low, interval->high);
  std::string out = row("White", white) + row("Contrast", contrast) + row("Grey error", error);
  for (const color::Finding& finding : prepared.findings()) {
    if (finding.is(color::FindingCode::kAccuracy) && finding.severity == color::Finding::Severity::kNote)
      out += row("To narrow it", finding.remedy);
  }
  if (const auto& matrix = prepared.matrix()) {
    out +=
        row("Gamut",
            fmt::format(
                "{:.0f}% of its colours can be shown; those are {:.2f} {} off on average, {:.2f} at most{}",
                std::floor(100 * matrix->reach), matrix->error.mean, after.error_unit, matrix->error.max,
                is_adjusted ? ", before the adjustments" : ""));
  } else if (const auto& colours = prepared.colour_error()) {
    out += row("Colours", fmt::format("described within {:.2f} dE2000 on average, {:.2f} at most",
                                      colours->mean, colours->max));
  }
  if (const auto own = model_error_of(prepared))
    out += row(
        "", fmt::format("by the model, which itself predicts a measured colour within {:.2f} {} on average",
                        *own, after.error_unit));
  return out + text_of(prepared.limits());
}

Json intervals_json(const color::Intervals& intervals) {
  Json json = Json::object();
  for (const auto& [name, field] : color::kIntervalNames) {
    const std::optional<color::Interval>& interval = intervals.*field;
    json[name] = interval ? Json::array({interval->low, interval->high}) : Json();
  }
  return json;
}

Json prediction_json(const color::Prepared& prepared) {
  const auto& [before, after] = prepared.prediction().value();
  const auto& matrix = prepared.matrix();
  return {{"white", white_json(after)},
          {"black", {{"luminance", or_null(after.black)}}},
          {"light_given_up", or_null(after.light_given_up)},
          {"contrast", or_null(after.contrast)},
          {"gamut", matrix ? Json{{"matrix", matrix->rows},
                                  {"rgb_matrix", matrix->exact ? Json(matrix->exact->rows) : Json()},
                                  {"reach", matrix->reach},
                                  {"delta_e", json_of(matrix->error)}}
                           : Json()},
          {"colour_error", prepared.colour_error() ? json_of(*prepared.colour_error()) : Json()},
          {"model_colour_error", or_null(model_error_of(prepared))},
          {"grey_error",
           {{"unit", after.error_unit},
            {"before", or_null(before.grey_error)},
            {"after", or_null(after.grey_error)}}},
          {"intervals", intervals_json(after.intervals)},
          {"limits", json_of(prepared.limits())}};
}

struct Calibrating : Job {
  bool json = false;
  bool quiet = false;

  void print_as_json(const color::Calibration& calibration, const color::Prepared& prepared) const {
    Json all{{"file", inputs.empty() ? display : inputs.front()},
             {"files", inputs},
             {"target", color::describe(calibration.target.value())},
             {"output", prepared.is_refused() ? Json() : Json(output)}};
    all.update(prediction_json(prepared));
    all["fit_delta_e"] = calibration.fit_error ? json_of(*calibration.fit_error) : Json();
    all["findings"] = json_of(prepared.findings());
    all["warnings"] = color::warnings_of(prepared.findings());
    print_json(all);
  }

  // Returns a summary for the user, and the verdict.
  [[nodiscard]] std::pair<std::string, color::Verdict> calibrate() {
    FindingsAbout findings(label());
    const auto [calibration, prepared] = for_file(&findings.list);
    if (json && prepared.is_refused()) print_as_json(calibration, prepared);
    files.write(path_of(output), prepared.bytes());
    if (json) print_as_json(calibration, prepared);
    return {account_of(prepared, calibration.adjusted) +
                row("Wrote", fmt::format("{}, as {}", output == "-" ? "standard output" : printable(output),
                                         prepared.destination().output.format)),
            color::verdict_of(prepared.limits())};
  }

  [[nodiscard]] int run() {
    require_input();
    if (!settings.has("target")) throw UsageError("--target is required");
    if (json && output == "-") throw UsageError("--json and -o - would both go to standard output");
    const auto [account, verdict] = calibrate();
    if (!quiet) std::fputs(account.c_str(), stderr);
    return verdict == color::Verdict::kFail ? kFailure : kSuccess;
  }
};

}  // namespace

Command calibrate_command() {
  const auto self = std::make_shared<Calibrating>();
  Command command{
      "calibrate",
      "Write the ramp that brings a measured or profiled display to a target",
      {self->inputs_option("A profile, an EDID, or one or more files of readings of one display", false),
       self->display_option(), self->output_option(),
       flag("--json", self->json, "Print what was done and found as JSON"),
       flag("-q,--quiet", self->quiet, "Do not tell what was done")},
      {"gammalut calibrate readings.ti3 --target 2.2 --white D65 -o monitor.cal",
       "gammalut calibrate readings.ti3 check.ti3 --target 2.2 --white D65 -o refined.cal",
       "gammalut calibrate readings.ti3 --target srgb --white D65 --gamut srgb -o clamp.mhc2.icm",
       "gammalut calibrate photometer.csv --target linear -o linear.csv",
       "gammalut calibrate monitor.icc --target gsdf --ambient 0.5 -o dicom.icc"},
      [self] { return self->run(); }};
  self->add(command, {"strict", "spec", "Target", "Input", "Adjustments", "Output", "File", "Hardware"},
            {"surface"});
  command.common = {"--output", "--target", "--white", "--luminance", "--gamut", "--loaded"};
  return command;
}

}  // namespace cli
