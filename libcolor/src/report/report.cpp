// What the report finds out about its input, and the page that says it.
#include "color/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "icc/display.hpp"
#include "pipeline/prepared.hpp"
#include "pipeline/run.hpp"
#include "report/charts.hpp"
#include "report/page.hpp"
#include "report/swatches.hpp"
#include "signal/encoding.hpp"
#include "verdict/verify.hpp"

namespace color {
namespace detail {
namespace {

// The material for a report. Each part is present as far as the input allows.
struct Study {
  Result result;
  Prepared prepared;
  // False where nothing names the output, and the table is checked on a typical one.
  bool knows_output = true;
  // The findings about the inputs, and about the parts of a profile that only the report looks at.
  std::vector<Finding> findings{};
  std::optional<ProfileInfo> profile{};
  std::optional<DisplayModel> display{};

  [[nodiscard]] const Calibration& calibration() const { return result.calibration; }
};

// What a profile holds beside the ramp that the job takes from it.
void study_profile(const File& input, const Recipe& recipe, Study& study, FindingSink findings) {
  study.profile = inspect_profile(input, findings);
  const auto attempt = [&](std::string_view what, bool needed, const auto& step) {
    try {
      step();
    } catch (const Error& error) {
      if (needed) throw;
      findings.note(Code::kAdapted, fmt::format("{} is left out: {}.", what, error.problem()));
    }
  };
  Result& result = study.result;
  attempt("The fit", recipe.embedded_readings, [&] {
    if (result.fit || (!study.profile->has_readings && !recipe.embedded_readings)) return;
    result.passes = read_passes({&input, 1}, {.readings = recipe.readings}, findings);
    result.fit = fit_together(result.passes, recipe.fit, findings);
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

// Calls `run_with(recipe, findings)`, with a default target if there is none: gamma 2.2, or PQ for HDR.
template <class Run>
Result with_usual_target(Recipe recipe, FindingSink findings, const Run& run_with) {
  if (recipe.target || recipe.sdr_in_hdr) return run_with(recipe, findings);
  recipe.target = Target{};
  std::vector<Finding> found;
  Result result = run_with(recipe, &found);
  if (const auto& display = result.calibration.measured;
      display && display->signal.is_pq() && display->luminance_scale) {
    recipe.target->tone = Tone::pq();
    if (!result.fit) return run_with(recipe, findings);
    // The readings are read and fitted already.
    recipe.readings = {};
    recipe.loaded.clear();
    recipe.fit = {};
    result = run_on_readings(std::move(result.passes), std::move(result.fit), recipe);
    found = result.calibration.findings;
  }
  for (const Finding& finding : found) findings.add(finding);
  return result;
}

Result result_of(std::span<const Input> inputs, Recipe recipe, FindingSink findings) {
  const bool is_one = inputs.size() == 1;
  if (is_one && (!inputs.front().content || inputs.front().is(Content::kLut)))
    return run_inputs(inputs, recipe, findings);
  if (is_one && inputs.front().is(Content::kProfile) && !recipe.target && !recipe.sdr_in_hdr) {
    // These options are applied later, by study_profile().
    recipe.readings = {};
    recipe.fit = {};
    recipe.embedded_readings = false;
    return run_inputs(inputs, recipe, findings);
  }
  return with_usual_target(std::move(recipe), findings, [&](const Recipe& whole, FindingSink sink) {
    return run_inputs(inputs, whole, sink);
  });
}

Study study_of(Result result, const Destination& destination) {
  const Destination hardware = hardware_for(result.calibration, destination);
  Prepared prepared = prepare(result.calibration, hardware);
  if (destination.strict) require_no_warning(prepared.findings());
  const std::string& format = hardware.output.format;
  const bool knows_output = !destination.output.format.empty() || format == result.calibration.format ||
                            !format_named(format).shape.is_gamma_table;
  Study study{std::move(result), std::move(prepared), knows_output};
  study.findings = study.calibration().findings;
  study.display = study.calibration().measured;
  return study;
}

// None, the display as it is, or the display before and after.
std::vector<DisplayState> states_of(const Study& study) {
  if (!study.display) return {};
  const Target target = study.calibration().target.value_or(Target{});
  const auto state_of = [&](std::string name, const DisplayModel& display) {
    return DisplayState{std::move(name), compare_model(display, target, study.calibration().specification),
                        display.luminance_scale};
  };
  const std::optional<Prediction>& prediction = study.prepared.prediction();
  std::vector states{state_of(prediction ? "before" : "as described", *study.display)};
  if (!prediction) return states;
  states.front().verification.figures = prediction->before;
  try {
    states.push_back(state_of("after, predicted", study.prepared.display().value()));
    states.back().verification.figures = prediction->after;
  } catch (const Error&) {
    // An inverted or blanked screen has no greys to chart.
  }
  return states;
}

std::string verdict_of(const Study& study, DisplayStates states) {
  constexpr std::array kHeadlines{"Ready to load.", "Loads, with warnings.", "Do not load this."};
  const Finding& gravest = study.prepared.check().findings.front();
  const std::string target = as_typed(study.calibration().target.value_or(Target{}));
  std::string text;
  if (const auto& outcome = study.prepared.outcome(); outcome && !states.empty()) {
    const int bits = study.prepared.scanout().bits;
    text = fmt::format(
        "Greys are {:.2f} {} on average from the target ({}); after calibration, {:.2f} is predicted{}. ",
        outcome->error_before, states.front().unit(), target, outcome->error_after,
        bits != 0 ? fmt::format(" at {} bits", bits) : "");
  } else if (!states.empty()) {
    text = fmt::format("As the profile describes them, greys are {:.2f} {} on average from {}. ",
                       states.front().error(), states.front().unit(), target);
  }
  if (gravest.severity != Severity::kNote) text += gravest.message;
  return verdict(gravest.severity, kHeadlines[static_cast<std::size_t>(gravest.severity)], text);
}

Facts facts_of(const Study& study, DisplayStates states) {
  const Calibration& calibration = study.calibration();
  Facts facts = study.result.passes.empty()
                    ? Facts{}
                    : record_of(study.result.passes.back(), calibration.specification.has_value());
  if (const auto& own = calibration.specification; own && !own->name.empty())
    facts.emplace_back("Specification", own->name);
  if (study.profile)
    facts.emplace_back("Profile",
                       fmt::format("{} (ICC {})", study.profile->description, study.profile->version));
  for (const Readings& pass : study.result.passes) facts.emplace_back("Readings", readings_in_words(pass));
  if (const auto& outcome = study.prepared.outcome())
    facts.push_back(light_given_up_fact(outcome->light_given_up));
  if (calibration.hdr && calibration.hdr->peak)
    facts.emplace_back("Peak in HDR", fmt::format("{:.0f} cd/m\u00B2", *calibration.hdr->peak));
  if (!states.empty() && states.front().figures().primaries)
    facts.emplace_back("Gamut", coverage_of(*states.front().figures().primaries));
  if (const auto& matrix = study.prepared.matrix(); matrix && calibration.target) {
    facts.emplace_back(study.prepared.lut() ? "3D LUT" : "Matrix",
                       fmt::format("{:.0f}% within reach, at most {:.2f} {} off", 100 * matrix->reach,
                                   matrix->error.max, encoding_of(signal_of(calibration)).error_unit));
  }
  facts.emplace_back("Checked as", fmt::format("{}, {} points, {} bits",
                                               study.knows_output ? study.prepared.destination().output.format
                                                                  : "a gamma table",
                                               study.prepared.check().points, study.prepared.check().bits));
  return facts;
}

std::string display_section(const Study& study, DisplayStates states) {
  const Calibration& calibration = study.calibration();
  if (states.empty()) return calibration.hdr ? section("The display", "", {hdr_chart(calibration)}) : "";
  std::vector<Chart> charts = grey_charts(states, study.prepared.limits());
  if (states.front().figures().primaries) {
    const bool has_aim = calibration.matrix && calibration.display;
    charts.push_back(gamut_chart(states.first(1),
                                 has_aim ? std::optional(primaries_of(*calibration.display)) : std::nullopt));
  }
  return section("The display",
                 states.size() > 1
                     ? "<p>These curves are the model's. Measure again with the table loaded to "
                       "confirm the prediction.</p>\n"
                     : "",
                 charts);
}

std::string colours_section(const Study& study) {
  const auto& error = study.prepared.colour_error();
  const auto& display = study.calibration().display;
  if (!error || !display) return "";
  const bool has_gamut = study.calibration().matrix.has_value();
  const std::string_view unit = has_gamut ? encoding_of(signal_of(study.calibration())).error_unit : "dE2000";
  return swatches_of(
      study.prepared.colours(), display->light({1, 1, 1}),
      fmt::format("{} are predicted to be {:.2f} {} off on average, and {:.2f} at most. Each pair has the {} "
                  "on the right, above its error and its codes.",
                  has_gamut ? "Colours in reach" : "The profile's colours", error->mean, unit, error->max,
                  has_gamut ? "wanted colour on the left and the predicted one"
                            : "display's colour on the left and the profile's"));
}

std::string models_of(const Fit& fit) {
  std::vector<Cells> rows{{"Model", "Mean dE2000", "Cross-validated"}};
  for (const Candidate& candidate : fit.candidates) {
    rows.push_back(
        {fmt::format("{}{}", name_of(candidate.kind), candidate.kind == fit.kind ? " (chosen)" : ""),
         fmt::format("{:.3f}", candidate.mean_error),
         fmt::format("{:.3f}", candidate.cross_validated_error)});
  }
  return table_of(rows);
}

std::string findings_of(const Study& study) {
  std::vector<Finding> of_output = study.prepared.check().findings;
  std::erase_if(of_output, [&](const Finding& finding) {
    // A note on where a table has effect is wrong for an output that was only assumed.
    return (finding.is(Code::kScope) && !study.knows_output) ||
           std::ranges::count(study.findings, finding) > 0;
  });
  std::string assumed;
  for (const Readings& pass : study.result.passes) {
    for (const std::string& assumption : pass.assumptions)
      assumed += "<li>Assumed: " + escape_markup(assumption) + ".</li>\n";
  }
  return findings_list("On the calibration", study.findings) + findings_list("On the output", of_output) +
         (assumed.empty() ? "" : "<h2>About the input</h2>\n<ul>\n" + assumed + "</ul>\n");
}

std::string page_of(const Study& study) {
  const Calibration& calibration = study.calibration();
  const std::vector<DisplayState> states = states_of(study);
  std::string out = verdict_of(study, states);
  if (const auto& limits = study.prepared.limits(); !limits.empty()) out += table_of(rows_of(limits));
  out += summary_of(states.empty() ? "" : figures_table(states), facts_of(study, states));
  out += display_section(study, states) + colours_section(study);
  out +=
      section(calibration.target ? "The new calibration" : "The calibration", "", ramp_charts(calibration));
  if (const auto& fit = study.result.fit) out += section("The fit", models_of(*fit), fit_charts(*fit));
  return html_page(calibration.source, "gamma report", out + findings_of(study));
}

}  // namespace
}  // namespace detail

std::string make_report(std::span<const File> inputs, const Recipe& recipe, const Destination& destination,
                        FindingSink findings) {
  using namespace detail;
  if (inputs.empty()) throw Error("there is no input", "Give a profile, a LUT file or readings");
  return naming(inputs.front().name, [&] {
    const std::vector<Input> known = classify(inputs);
    Study study = study_of(result_of(known, recipe, findings), destination);
    if (known.size() == 1 && known.front().is(Content::kProfile))
      study_profile(inputs.front(), recipe, study, {study.findings, findings});
    return page_of(study);
  });
}

std::string make_report_on(Result known, const Recipe& recipe, const Destination& destination,
                           FindingSink findings) {
  using namespace detail;
  if (!known.passes.empty()) {
    known = with_usual_target(recipe, findings, [&](const Recipe& whole, FindingSink sink) {
      return run_on_readings(known.passes, known.fit, whole, sink);
    });
  }
  return page_of(study_of(std::move(known), destination));
}

std::string html_report(const File& input, const Recipe& recipe, const CheckOptions& output,
                        FindingSink findings) {
  return make_report({&input, 1}, recipe, detail::destination_of(output), findings);
}

}  // namespace color
