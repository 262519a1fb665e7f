#include <fmt/core.h>

#include <memory>

#include "gammalut/commands.hpp"
#include "gammalut/describe.hpp"
#include "gammalut/job.hpp"

namespace cli {
namespace {

std::string or_blank(const std::optional<double>& value, double factor, int decimals) {
  return value ? fmt::format("{:.{}f}", *value * factor, decimals) : "";
}

std::string colours_text(const color::Verification& result, double scale) {
  if (result.colours.empty()) return "";
  std::string out =
      "\n    red  green   blue       x       y  luminance   wanted x       y  luminance  dE2000\n";
  for (const color::ColourPatch& patch : result.colours) {
    const color::Chromaticity seen = color::chromaticity(patch.measured);
    const color::Chromaticity wanted = color::chromaticity(patch.wanted);
    out += fmt::format(
        "  {:.3f}  {:.3f}  {:.3f}  {:.4f}  {:.4f} {:>10.3f} {:>10.4f}  {:.4f} {:>10.3f} {:>7.2f}\n",
        patch.level[0], patch.level[1], patch.level[2], seen.x, seen.y, patch.measured[1] * scale, wanted.x,
        wanted.y, patch.wanted[1] * scale, patch.delta_e);
  }
  return out;
}

struct Verifying : Job {
  std::string input;
  bool json = false;

  [[nodiscard]] int run() const {
    FindingsAbout findings(input);
    color::Target target = settings.target(&findings.list);
    const color::Recipe recipe = settings.recipe();
    const color::Tolerances tolerances = settings.tolerances();
    const color::Readings readings = color::read_readings(path_of(input), recipe.readings, &findings.list);
    const color::Verification result = color::verify(readings, target, tolerances, &findings.list);
    target.ambient = result.ambient;
    if (json) {
      Json all = json_of(result, readings, target, tolerances);
      all["warnings"] = color::warnings_of(findings.list);
      print_json(all);
    } else {
      print(text_of(result, readings, target));
    }
    return result.failures.empty() ? kSuccess : kFailure;
  }
};

}  // namespace

std::string text_of(const color::Verification& result, const color::Readings& readings,
                    const color::Target& target) {
  const double scale = readings.luminance_scale.value_or(1);
  std::string out = text_of(readings) + row("Target", color::describe(target));
  out += fmt::format("\n  level  luminance     wanted  dE2000  gamma  wanted{}\n",
                     result.max_contrast_error
                         ? "  contrast %"
                         : (result.error_itp ? "      dE ITP" : (result.light_error ? "     light %" : "")));
  for (const color::GreyLevel& grey : result.greys) {
    const std::string line = fmt::format(
        "  {:.3f} {:>10.3f} {:>10.3f} {:>7.2f} {:>6} {:>7} {:>11}", grey.level, grey.measured[1] * scale,
        grey.wanted[1] * scale, grey.delta_e, or_blank(grey.gamma, 1, 2), or_blank(grey.wanted_gamma, 1, 2),
        result.max_contrast_error
            ? or_blank(grey.contrast_error, 100, 1)
            : (result.error_itp ? or_blank(grey.delta_e_itp, 1, 2) : or_blank(grey.light_error, 100, 2)));
    out += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  out += colours_text(result, scale) + '\n';
  out += row("dE2000", text_of(result.error) + (result.colour_error ? ", for the greys" : ""));
  if (result.colour_error) out += row("", text_of(*result.colour_error) + ", for the colours");
  if (const auto& error = result.light_error)
    out += row("Light", fmt::format("{:.2f}% off the wanted light on average, {:.2f}% at most",
                                    100 * error->mean, 100 * error->max));
  if (result.error_itp) out += row("dE ITP", text_of(*result.error_itp));
  out += text_of(result.limits);
  for (const std::string& failure : result.failures) out += row("", failure);
  return out;
}

Json json_of(const color::Verification& result, const color::Readings& readings, const color::Target& target,
             const color::Tolerances& tolerances) {
  Json all{{"file", readings.file},
           {"readings", json_of(readings)},
           {"target", color::describe(target)},
           {"passed", result.failures.empty()},
           {"failures", result.failures},
           {"tolerances", tolerances.specification ? Json()
                                                   : Json{{"mean", result.max_mean},
                                                          {"max", result.max_peak},
                                                          {"contrast", tolerances.contrast}}},
           {"limits", json_of(result.limits)},
           {"delta_e", json_of(result.error)},
           {"max_contrast_error", or_null(result.max_contrast_error)},
           {"delta_e_itp", result.error_itp ? json_of(*result.error_itp) : Json()},
           {"colour_delta_e", result.colour_error ? json_of(*result.colour_error) : Json()},
           {"light_error", result.light_error ? json_of(*result.light_error) : Json()},
           {"colours", Json::array()}};
  for (const color::ColourPatch& patch : result.colours)
    all["colours"].push_back({{"level", patch.level},
                              {"measured", patch.measured},
                              {"wanted", patch.wanted},
                              {"delta_e", patch.delta_e}});
  for (const color::GreyLevel& grey : result.greys) {
    all["greys"].push_back({{"level", grey.level},
                            {"measured", grey.measured},
                            {"wanted", grey.wanted},
                            {"delta_e", grey.delta_e},
                            {"gamma", or_null(grey.gamma)},
                            {"wanted_gamma", or_null(grey.wanted_gamma)},
                            {"contrast_error", or_null(grey.contrast_error)},
                            {"delta_e_itp", or_null(grey.delta_e_itp)},
                            {"light_error", or_null(grey.light_error)},
                            {"xy", or_null(grey.xy)},
                            {"uv", or_null(grey.uv)}});
  }
  return all;
}

Command verify_command() {
  const auto self = std::make_shared<Verifying>();
  Command command{
      "verify",
      "Check a measured display against a target; exit 1 where it fails",
      {required(text("READINGS", "", self->input, "Readings that include black, white and greys")),
       flag("--json", self->json, "Print JSON")},
      {"gammalut verify readings.ti3 --target 2.2 --white D65",
       "gammalut verify readings.ti3 --target srgb --white D65 --gamut srgb",
       "gammalut verify photometer.csv --target gsdf --spec medical.toml",
       "gammalut verify today.ti3 --target-of display.icc"},
      [self] { return self->run(); }};
  self->add(command, {"columns", "levels", "white_luminance", "correction", "Target", "spec", "Verifying"});
  Job::reword(command, "--luminance", "The white that is wanted (default: as measured)");
  Job::reword(command, "--target-black", "The black that is wanted (default: as measured)");
  Job::reword(command, "--gamut",
              "Judge colours too, against srgb, rec709, p3, adobe-rgb, bt2020, or six numbers");
  command.common = {"--target", "--white", "--target-of", "--spec", "--gamut", "--json"};
  return command;
}

}  // namespace cli
