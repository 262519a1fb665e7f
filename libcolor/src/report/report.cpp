// What the report finds out about its input, and the page that says it.
#include "color/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "icc/display.hpp"
#include "pipeline/prepared.hpp"
#include "report/charts.hpp"
#include "report/page.hpp"

namespace color {
namespace detail {
namespace {

using Severity = Finding::Severity;

constexpr std::array<const char*, 3> kSeverityWords{"Note", "Warning", "Failure"};

// Each part is there as far as the input allows.
struct Study {
  Result result;
  Prepared prepared;
  // Of the inputs, and of the parts of a profile that only the report looks at.
  std::vector<Finding> findings{};
  std::optional<ProfileInfo> profile{};
  std::optional<DisplayModel> display{};
  std::optional<Verification> before{};
  std::optional<Verification> after{};

  [[nodiscard]] const Calibration& calibration() const { return result.calibration; }
  [[nodiscard]] Target target() const { return calibration().target.value_or(Target{}); }
};

// What a profile holds beside the ramp that the job takes from it.
void study_profile(const File& input, const Recipe& recipe, Study& study, FindingSink findings) {
  study.profile = inspect_profile(input, findings);
  const auto attempt = [&](std::string_view what, bool needed, const auto& step) {
    try {
      step();
    } catch (const Error& error) {
      if (needed) throw;
      findings.note("adapted", fmt::format("{} is left out: {}.", what, error.problem()));
    }
  };
  Result& result = study.result;
  attempt("The fit", recipe.embedded_readings, [&] {
    if (result.fit || (!study.profile->has_readings && !recipe.embedded_readings)) return;
    result.passes = {read_readings(input, recipe.readings, findings)};
    result.fit = fit(result.passes.front(), recipe.fit, findings);
  });
  // A profile's curves tell nothing of HDR mode.
  if (recipe.target || study.calibration().hdr) return;
  attempt("The display's response", false, [&] {
    study.display =
        recipe.embedded_readings ? result.fit.value().model : described_display(input, recipe.read, findings);
    if (const auto white = recipe.readings.white_luminance)
      study.display->luminance_scale = *white / study.display->light({1, 1, 1})[1];
  });
}

Result result_of(std::span<const File> inputs, Recipe recipe, FindingSink findings) {
  const Content content = content_of(inputs.front());
  if (recipe.target || recipe.sdr_in_hdr || (content == Content::kLut && inputs.size() == 1))
    return run(inputs, recipe, findings);
  if (content == Content::kProfile && inputs.size() == 1) {
    // These are for study_profile().
    recipe.readings = {};
    recipe.fit = {};
    recipe.embedded_readings = false;
    return run(inputs, recipe, findings);
  }
  recipe.target = Target{};
  std::vector<Finding> found;
  Result result = run(inputs, recipe, &found);
  if (const auto& display = result.calibration.measured;
      display && display->signal.is_pq() && display->luminance_scale) {
    recipe.target->tone = Tone::pq();
    return run(inputs, recipe, findings);
  }
  for (const Finding& finding : found) findings.add(finding);
  return result;
}

Study study_of(std::span<const File> inputs, const Recipe& recipe, const Destination& destination,
               FindingSink caller) {
  Result result = result_of(inputs, recipe, caller);
  Prepared prepared = prepare(result.calibration, hardware_for(result.calibration, destination));
  if (destination.strict) require_no_warning(prepared.findings());
  Study study{std::move(result), std::move(prepared)};
  study.findings = study.calibration().findings;
  study.display = study.calibration().measured;
  if (inputs.size() == 1 && content_of(inputs.front()) == Content::kProfile)
    study_profile(inputs.front(), recipe, study, {study.findings, caller});
  if (study.display) study.before = greys_of(*study.display, study.target());
  try {
    if (const auto& shown = study.prepared.display()) study.after = greys_of(*shown, study.target());
  } catch (const Error&) {
    // An inverted or blanked screen has no greys to chart.
  }
  return study;
}

std::string verdict_of(const Study& study) {
  constexpr std::array<const char*, 3> kHeadlines{"Ready to load.", "Loads, with warnings.",
                                                  "Do not load this."};
  constexpr std::array<const char*, 3> kClasses{"good", "warning", "failure"};
  const Finding& gravest = study.prepared.check().findings.front();
  std::string text;
  if (study.before) {
    const auto& outcome = study.prepared.outcome();
    text = fmt::format("Greys are {:.2f} {} on average from the target ({})",
                       outcome ? outcome->error_before : study.before->error.mean,
                       study.before->error_itp ? "dE ITP" : "dE2000", describe(study.target()));
    const int bits = study.prepared.scanout().bits;
    text += outcome ? fmt::format("; after calibration, {:.2f} is predicted{}. ", outcome->error_after,
                                  bits != 0 ? fmt::format(" at {} bits", bits) : "")
                    : ". ";
  }
  if (gravest.severity != Severity::kNote) text += gravest.message;
  const auto rank = static_cast<std::size_t>(gravest.severity);
  return fmt::format("<p class=\"verdict {}\"><strong>{}</strong> {}</p>\n", kClasses[rank], kHeadlines[rank],
                     escape_markup(text));
}

std::string colour_of(const Xyz& white) {
  const Chromaticity colour = chromaticity(white);
  const auto kelvin = temperature_of(colour);
  return fmt::format("x {:.4f}, y {:.4f}{}", colour.x, colour.y,
                     kelvin ? fmt::format(" ({:.0f} K)", *kelvin) : "");
}

std::string facts_of(const Study& study) {
  std::string out = "<dl>\n";
  const auto add = [&](std::string_view term, const std::string& value) {
    out += fmt::format("<dt>{}</dt><dd>{}</dd>\n", term, escape_markup(value));
  };
  if (study.profile)
    add("Profile", fmt::format("{} (ICC {})", study.profile->description, study.profile->version));
  for (const Readings& pass : study.result.passes)
    add("Readings", fmt::format("{}, from {}", pass.rows.size(), pass.format));
  if (study.display) {
    const Xyz white = study.display->light({1, 1, 1});
    if (study.display->has_chromaticity) add("White", colour_of(white));
    if (const auto& outcome = study.prepared.outcome(); outcome && study.display->has_chromaticity)
      add("White after", colour_of(outcome->white));
    if (const auto scale = study.display->luminance_scale)
      add("Luminance", fmt::format("{:.1f} cd/m\u00B2", white[1] * *scale));
    if (const double black = study.display->light({})[1]; black > 1e-6 * white[1])
      add("Contrast", fmt::format("{:.0f}:1", white[1] / black));
  }
  if (const auto& hdr = study.calibration().hdr; hdr && hdr->peak)
    add("Peak in HDR", fmt::format("{:.0f} cd/m\u00B2", *hdr->peak));
  if (const auto& matrix = study.calibration().matrix; matrix && study.calibration().target) {
    add("Gamut", fmt::format("{:.0f}% within reach, at most {:.2f} dE2000 off",
                             std::floor(100 * matrix->reach), matrix->error.max));
  }
  add("Checked as", fmt::format("{}, {} control points, {} bits", study.prepared.destination().output.format,
                                study.prepared.check().points, study.prepared.check().bits));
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
  std::vector<Finding> of_input = study.findings;
  std::ranges::stable_sort(of_input, std::greater{}, &Finding::severity);
  std::vector<Finding> of_output = study.prepared.check().findings;
  std::erase_if(of_output, [&](const Finding& finding) {
    return std::ranges::count(of_input, finding.message, &Finding::message) > 0;
  });
  std::string out = of_input.empty() ? "" : list_of("On the calibration", of_input) + "</ul>\n";
  out += list_of("On the output", of_output);
  if (!study.result.passes.empty()) out += "</ul>\n<h2>About the input</h2>\n<ul>\n";
  for (const Readings& pass : study.result.passes) {
    for (const std::string& assumption : pass.assumptions)
      out += "<li>Assumed: " + escape_markup(assumption) + ".</li>\n";
  }
  return out + "</ul>\n";
}

std::string page_of(const Study& study) {
  const Calibration& calibration = study.calibration();
  std::string out = verdict_of(study) + facts_of(study);
  if (study.before) {
    std::vector charts{grey_error_chart(*study.before, study.after),
                       calibration.hdr ? hdr_chart(calibration) : gamma_chart(*study.before, study.after)};
    if (study.display->has_primaries) charts.push_back(gamut_chart(*study.display, calibration));
    out += section("The display", "", charts);
  } else if (calibration.hdr) {
    out += section("The display", "", {hdr_chart(calibration)});
  }
  out += section(calibration.target ? "The new calibration" : "The calibration", "",
                 {ramp_chart(calibration.ramp), departure_chart(calibration.ramp)});
  if (const auto& fit = study.result.fit)
    out += section("The fit", models_of(*fit), {response_chart(*fit), residual_chart(*fit)});
  return html_page(calibration.source, "gamma report", out + findings_of(study));
}

}  // namespace
}  // namespace detail

std::string make_report(std::span<const File> inputs, const Recipe& recipe, const Destination& destination,
                        FindingSink findings) {
  if (inputs.empty()) throw Error("there is no input", "Give a profile, a LUT file or readings");
  return detail::naming(inputs.front().name, [&] {
    return detail::page_of(detail::study_of(inputs, recipe, destination, findings));
  });
}

std::string html_report(const File& input, const Recipe& recipe, const CheckOptions& output,
                        FindingSink findings) {
  return make_report({&input, 1}, recipe, detail::destination_of(output), findings);
}

}  // namespace color
