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

// What a calibration does, in cd/m2 where that is known.
class Account {
 public:
  Account(const color::Calibration& calibration, const color::Prepared& prepared)
      : outcome_(prepared.outcome().value()),
        display_(calibration.display.value()),
        matrix_(prepared.matrix()),
        white_(outcome_.white[1] * display_.luminance_scale.value_or(1)),
        black_(std::max(outcome_.black[1], 0.0) * display_.luminance_scale.value_or(1)),
        unit_(color::signal_of(calibration).is_pq() ? "dE ITP" : "dE2000"),
        is_adjusted_(calibration.adjusted) {
    if (display_.has_black && black_ > 0) contrast_ = white_ / black_;
  }

  [[nodiscard]] std::string text() const {
    const bool is_absolute = display_.luminance_scale.has_value();
    const double lost = 100 * outcome_.light_given_up;
    std::string white = is_absolute ? fmt::format("{:.1f} cd/m2", white_) : "luminance not known";
    if (display_.has_chromaticity) white = text_of(color::chromaticity(outcome_.white)) + ", " + white;
    std::string contrast =
        display_.has_black ? "unbounded: black gives no light" : "not known; --black gives it";
    if (contrast_)
      contrast = fmt::format("{:.0f}:1{}", *contrast_,
                             is_absolute ? fmt::format(", with black at {:.3g} cd/m2", black_) : "");
    return row("White", white + (lost < 0.05 ? "; no light is given up"
                                             : fmt::format("; {:.1f}% of the light is given up", lost))) +
           row("Contrast", contrast) +
           row("Grey error", fmt::format("{:.2f} {} on average before, {:.2f} expected after",
                                         outcome_.error_before, unit_, outcome_.error_after)) +
           (matrix_
                ? row("Gamut",
                      fmt::format(
                          "{:.0f}% within reach, and there {:.2f} dE2000 off on average, {:.2f} at most{}",
                          100 * matrix_->reach, matrix_->error.mean, matrix_->error.max,
                          is_adjusted_ ? ", before the adjustments" : ""))
                : "");
  }

  [[nodiscard]] Json json() const {
    Json white = display_.has_chromaticity ? white_json(color::chromaticity(outcome_.white)) : Json::object();
    white["luminance"] = display_.luminance_scale ? Json(white_) : Json();
    return {
        {"white", white},
        {"black", {{"luminance", display_.luminance_scale && display_.has_black ? Json(black_) : Json()}}},
        {"light_given_up", outcome_.light_given_up},
        {"contrast", or_null(contrast_)},
        {"gamut", matrix_ ? Json{{"matrix", matrix_->rows},
                                 {"reach", matrix_->reach},
                                 {"delta_e", json_of(matrix_->error)}}
                          : Json()},
        {"grey_error",
         {{"unit", unit_}, {"before", outcome_.error_before}, {"after", outcome_.error_after}}}};
  }

 private:
  color::Outcome outcome_;
  color::DisplayModel display_;
  std::optional<color::GamutMatrix> matrix_;
  double white_;
  double black_;
  const char* unit_;
  bool is_adjusted_;
  std::optional<double> contrast_;
};

struct Calibrating : Job {
  bool json = false;
  bool quiet = false;

  void print_as_json(const color::Calibration& calibration, const color::Prepared& prepared) const {
    Json all{{"file", inputs.empty() ? display : inputs.front()},
             {"files", inputs},
             {"target", color::describe(calibration.target.value())},
             {"output", prepared.is_refused() ? Json() : Json(output)}};
    all.update(Account(calibration, prepared).json());
    all["fit_delta_e"] = calibration.fit_error ? json_of(*calibration.fit_error) : Json();
    all["findings"] = json_of(prepared.findings());
    all["warnings"] = color::warnings_of(prepared.findings());
    print_json(all);
  }

  // Returns what it did, in words.
  [[nodiscard]] std::string calibrate() const {
    FindingsAbout findings(label());
    const auto [calibration, prepared] = for_file(&findings.list);
    if (json && prepared.is_refused()) print_as_json(calibration, prepared);
    color::write_file(path_of(output), prepared.bytes());
    if (json) print_as_json(calibration, prepared);
    return Account(calibration, prepared).text() +
           row("Wrote", fmt::format("{}, as {}", output == "-" ? "standard output" : printable(output),
                                    prepared.destination().output.format));
  }

  [[nodiscard]] int run() const {
    require_input();
    if (!settings.has("target")) throw UsageError("--target is required");
    if (json && output == "-") throw UsageError("--json and -o - would both go to standard output");
    const std::string account = calibrate();
    if (!quiet) std::fputs(account.c_str(), stderr);
    return kSuccess;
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
  self->add(command, {"strict", "Target", "Input", "Adjustments", "Output", "File", "Hardware"}, {"surface"});
  command.common = {"--output", "--target", "--white", "--luminance", "--gamut", "--loaded"};
  return command;
}

}  // namespace cli
