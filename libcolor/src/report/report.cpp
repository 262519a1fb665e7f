// What the report finds out about its input, and the page that says it.
#include "color/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "report/charts.hpp"
#include "report/style.hpp"

namespace color {
namespace detail {
namespace {

using Severity = Finding::Severity;

constexpr std::array<const char*, 3> kSeverityWords{"Note", "Warning", "Failure"};

// Each part is there as far as the input allows.
struct Study {
  std::optional<ProfileInfo> profile;
  std::optional<Readings> readings;
  std::optional<Fit> fit;
  std::optional<DisplayModel> display;
  Target target;
  bool calibrated = false;  // the ramp is new, not the input's own
  Calibration calibration;
  Check check;
  std::optional<Verification> before;
  std::optional<Verification> after;
  Warnings notes;
};

void study_profile(const File& input, const Recipe& recipe, Study& study) {
  study.profile = inspect_profile(input, &study.notes);
  const auto attempt = [&](std::string_view what, bool needed, const auto& step) {
    try {
      step();
    } catch (const Error& error) {
      if (needed) throw;
      warn(&study.notes, fmt::format("{} is left out: {}.", what, error.problem()));
    }
  };
  attempt("The fit", recipe.embedded_readings, [&] {
    if (!study.profile->has_readings && !recipe.embedded_readings) return;
    study.readings = read_readings(input, recipe.readings, &study.notes);
    study.fit = fit(*study.readings, recipe.fit, &study.notes);
  });
  if (recipe.target) return;
  attempt("The display's response", false, [&] {
    study.display =
        recipe.embedded_readings ? study.fit->model : read_display(input, recipe.read, &study.notes);
    if (const auto white = recipe.readings.white_luminance)
      study.display->luminance_scale = *white / study.display->light({1, 1, 1})[1];
  });
}

// With the table as the output draws it, so that the prediction holds what its points and bits cost.
DisplayModel as_loaded(const Study& study, const CheckOptions& output) {
  const Scanout hardware(table_for(ramp_for(study.calibration, output.output), output.output),
                         {.bits = study.check.bits, .truncates = output.truncates});
  Ramp drawn;
  for (std::size_t c = 0; c < 3; ++c) {
    std::vector<float> values;
    for (int i = 0; i <= 255; ++i) values.push_back(static_cast<float>(hardware(c, i / 255.0)));
    drawn[c] = Curve::table(values);
  }
  return with_ramp(*study.display, drawn);
}

Study study_of(const File& input, const Recipe& recipe, const CheckOptions& output) {
  Study study;
  study.target = recipe.target.value_or(Target{});
  const Content content = content_of(input);
  if (content == Content::kProfile) study_profile(input, recipe, study);
  if (content == Content::kReadings || (content == Content::kLut && recipe.target)) {
    study.readings = read_readings(input, recipe.readings, &study.notes);
    study.fit = fit(*study.readings, recipe.fit, &study.notes);
  }
  study.calibrated =
      !recipe.sdr_in_hdr && (recipe.target || content == Content::kReadings || content == Content::kEdid);
  Recipe whole = recipe;
  if (study.calibrated) whole.target = study.target;
  Calibration& calibration = study.calibration = make_calibration(input, whole, &study.notes);
  // A profile's curves tell nothing of HDR mode.
  if (study.calibrated || calibration.hdr) study.display = calibration.measured;
  std::ranges::stable_sort(calibration.findings, std::greater{}, &Finding::severity);
  study.check = check_calibration(calibration, output);
  if (study.display) study.before = greys_of(*study.display, study.target);
  // An inverted or one-colour screen has no greys to judge.
  if (study.calibrated && study.check.accepted && recipe.adjustments == Adjustments{}) {
    study.after = greys_of(as_loaded(study, output), study.target);
  }
  return study;
}

std::string verdict_of(const Study& study) {
  const Finding& gravest = study.check.findings.front();
  const bool poor_fit = study.fit && study.fit->error.mean > Tolerances{}.mean;
  const bool off_target = study.after && !study.after->failures.empty();
  const std::vector<Finding>& doubts = study.calibration.findings;
  const bool in_doubt = !doubts.empty() && doubts.front().severity != Severity::kNote;
  const Severity severity =
      std::max(gravest.severity, poor_fit || off_target || in_doubt ? Severity::kWarning : Severity::kNote);
  constexpr std::array<const char*, 3> kHeadlines{"Ready to load.", "Loads, with warnings.",
                                                  "Do not load this."};
  const auto mean_of = [](const Verification& greys) { return greys.error_itp.value_or(greys.error).mean; };
  std::string text;
  if (study.before) {
    text = fmt::format("Greys are {:.2f} {} on average from the target ({})", mean_of(*study.before),
                       study.before->error_itp ? "dE ITP" : "dE2000", describe(study.target));
    text += study.after ? fmt::format("; after calibration, {:.2f} is predicted at {} bits. ",
                                      mean_of(*study.after), study.check.bits)
                        : ". ";
  }
  if (poor_fit)
    text += fmt::format("The model fits the readings poorly, at {:.2f} dE2000. ", study.fit->error.mean);
  if (study.profile && !study.calibrated && study.profile->calibrations.empty())
    text += "The profile has no calibration, so its table is the identity. ";
  if (in_doubt) text += doubts.front().message + " ";
  text += gravest.message;
  constexpr std::array<const char*, 3> kClasses{"good", "warning", "failure"};
  const auto rank = static_cast<std::size_t>(severity);
  return fmt::format("<p class=\"verdict {}\"><strong>{}</strong> {}</p>\n", kClasses[rank], kHeadlines[rank],
                     escape_markup(text));
}

std::string facts_of(const Study& study, const CheckOptions& output) {
  std::string out = "<dl>\n";
  const auto add = [&](std::string_view term, const std::string& value) {
    out += fmt::format("<dt>{}</dt><dd>{}</dd>\n", term, escape_markup(value));
  };
  if (study.profile)
    add("Profile", fmt::format("{} (ICC {})", study.profile->description, study.profile->version));
  if (study.readings)
    add("Readings", fmt::format("{}, from {}", study.readings->rows.size(), study.readings->format));
  if (study.display) {
    const Xyz white = study.display->light({1, 1, 1});
    const Chromaticity colour = chromaticity(white);
    const auto kelvin = temperature_of(colour);
    if (study.display->has_chromaticity)
      add("White", fmt::format("x {:.4f}, y {:.4f}{}", colour.x, colour.y,
                               kelvin ? fmt::format(" ({:.0f} K)", *kelvin) : ""));
    if (const auto scale = study.display->luminance_scale)
      add("Luminance", fmt::format("{:.1f} cd/m\u00B2", white[1] * *scale));
    if (const double black = study.display->light({})[1]; black > 1e-6 * white[1])
      add("Contrast", fmt::format("{:.0f}:1", white[1] / black));
  }
  if (const auto& hdr = study.calibration.hdr; hdr && hdr->peak)
    add("Peak in HDR", fmt::format("{:.0f} cd/m\u00B2", *hdr->peak));
  if (const auto& matrix = study.calibration.matrix) {
    add("Gamut", fmt::format("{:.0f}% within reach, at most {:.2f} dE2000 off",
                             std::floor(100 * matrix->reach), matrix->error.max));
  }
  add("Checked as", fmt::format("{}, {} control points, {} bits", output.output.format, study.check.points,
                                study.check.bits));
  return out + "</dl>\n";
}

std::string models_of(const Fit& fit) {
  std::string out = "<table><tr><th>Model</th><th>Mean dE2000</th><th>Cross-validated</th></tr>\n";
  for (const Candidate& candidate : fit.candidates) {
    out += fmt::format("<tr><td>{}{}</td><td>{:.3f}</td><td>{:.3f}</td></tr>\n", name_of(candidate.kind),
                       candidate.kind == fit.kind ? " (chosen)" : "", candidate.mean_error,
                       candidate.cross_validated_error);
  }
  return out + "</table>\n";
}

std::string section(std::string_view heading, const std::string& lead, const std::vector<Chart>& charts) {
  std::string out = fmt::format("<h2>{}</h2>\n{}<div class=\"charts\">\n", heading, lead);
  for (const Chart& chart : charts) out += figure_of(chart);
  return out + "</div>\n";
}

std::string list_of(std::string_view heading, const std::vector<Finding>& findings) {
  std::string out = fmt::format("<h2>{}</h2>\n<ul>\n", heading);
  for (const Finding& finding : findings) {
    out += fmt::format("<li data-code=\"{}\"><strong>{}:</strong> {}<small>{}</small></li>\n", finding.code,
                       kSeverityWords[static_cast<std::size_t>(finding.severity)],
                       escape_markup(finding.message), escape_markup(finding.remedy));
  }
  return out;
}

std::string findings_of(const Study& study) {
  const std::vector<Finding>& findings = study.calibration.findings;
  std::string out = findings.empty() ? "" : list_of("On the calibration", findings) + "</ul>\n";
  out += list_of("On the output", study.check.findings);
  Warnings notes = study.notes;
  for (const Finding& finding : findings) std::erase(notes, finding.message + " " + finding.remedy);
  for (const std::string& assumption : study.readings ? study.readings->assumptions : Warnings{})
    notes.push_back("Assumed: " + assumption + ".");
  if (!notes.empty()) out += "</ul>\n<h2>About the input</h2>\n<ul>\n";
  for (const std::string& note : notes) out += "<li>" + escape_markup(note) + "</li>\n";
  return out + "</ul>\n";
}

std::string page_of(const std::string& name, const Study& study, const CheckOptions& output) {
  std::string out = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';style-src "
      "'unsafe-inline'\">\n"
      "<title>{0}: gamma report</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
      escape_markup(name), kReportStyle);
  const Calibration& calibration = study.calibration;
  out += verdict_of(study) + facts_of(study, output);
  if (study.before) {
    std::vector charts{grey_error_chart(*study.before, study.after),
                       calibration.hdr ? hdr_chart(calibration) : gamma_chart(*study.before, study.after)};
    if (study.display->has_primaries) charts.push_back(gamut_chart(*study.display, calibration));
    out += section("The display", "", charts);
  } else if (calibration.hdr) {
    out += section("The display", "", {hdr_chart(calibration)});
  }
  out += section(study.calibrated ? "The new calibration" : "The calibration", "",
                 {ramp_chart(calibration.ramp), departure_chart(calibration.ramp)});
  if (study.fit) {
    out +=
        section("The fit", models_of(*study.fit),
                {response_chart(*study.fit, *study.readings), residual_chart(*study.fit, *study.readings)});
  }
  return out + findings_of(study) +
         "<footer>Made by libcolor " COLOR_VERSION ".</footer>\n</body>\n</html>\n";
}

}  // namespace
}  // namespace detail

std::string html_report(const File& input, const Recipe& recipe, const CheckOptions& output,
                        Warnings* warnings) {
  return detail::naming(input.name, [&] {
    const detail::Study study = detail::study_of(input, recipe, output);
    for (const std::string& note : study.notes) detail::warn(warnings, note);
    return detail::page_of(detail::bare_name(input.name), study, output);
  });
}

}  // namespace color
