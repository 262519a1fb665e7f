// The warnings and notes of a fit.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "fit/choice.hpp"
#include "model/tuning.hpp"

namespace color::detail {
namespace {

// Among several passes, a finding says which it is about.
std::string lead_in(const Screening& screening, const Pass& pass) {
  return screening.passes.size() > 1 ? fmt::format("In {}: ", printable(pass.file)) : "";
}

void note_drift(const std::string& lead, const Drift& drift, FindingSink findings) {
  if (drift.kind == Drift::Kind::kTrend) {
    findings.warn(Code::kDrift,
                  fmt::format("{}The display drifted: white moved by {:.0f}% while it was measured, {}. That "
                              "is taken out, in the order of the rows.",
                              lead, 100 * std::max(drift.size, 1 / (1 + drift.size) - 1),
                              drift.size < 0 ? "downward" : "upward"),
                  "Let it warm up for half an hour before measuring.");
  } else if (drift.kind == Drift::Kind::kUnstable) {
    findings.warn(Code::kDrift,
                  fmt::format("{}The display is unstable: repeats of one patch differ by {:.0f}%, and no "
                              "steady drift explains it.",
                              lead, 100 * drift.size),
                  "Let it warm up, turn off adaptive brightness, dynamic contrast and power saving, and "
                  "measure again.");
  }
}

void note_outliers(const Fit& fit, const Screening& screening, std::size_t pass, FindingSink findings) {
  constexpr std::size_t kMostShown = 12;
  std::vector<std::size_t> lines;
  for (const Outlier& outlier : fit.outliers) {
    if (outlier.pass == pass)
      lines.push_back(screening.rows[screening.passes[pass].first_row + outlier.row].line);
  }
  const std::size_t count = lines.size();
  if (count == 0) return;
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  std::string message = fmt::format(
      "{}{} {} left out of the fit: {} {}{}.", lead_in(screening, screening.passes[pass]),
      counted(count, "wild reading"), count == 1 ? "is" : "are", lines.size() == 1 ? "line" : "lines",
      fmt::join(std::span(lines).first(std::min(lines.size(), kMostShown)), ", "),
      lines.size() > kMostShown ? " and more" : "");
  for (const auto& [name, is_end] : {std::pair{"black", &Patch::is_black}, {"white", &Patch::is_white}}) {
    if (std::ranges::any_of(screening.outliers, is_end) && std::ranges::none_of(screening.patches, is_end))
      message += fmt::format(" No reading of {0} is left, so {0} is extrapolated.", name);
  }
  findings.warn(Code::kWild, message,
                count == 1 ? "Correct it, or measure it again." : "Correct them, or measure them again.");
}

// Such as "92%", or "red 78%, green 87%". Channels at `none` are left out.
std::string levels_in_words(const Rgb& levels, double none) {
  if (std::ranges::max(levels) - std::ranges::min(levels) < 0.015)
    return fmt::format("{:.0f}%", 100 * levels[1]);
  std::vector<std::string> parts;
  for (std::size_t c = 0; c < 3; ++c) {
    if (std::abs(levels[c] - none) > kTuning.min_flat)
      parts.push_back(fmt::format("{:.0f}% in {}", 100 * levels[c], kChannelNames[c]));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

// A first grey that is far darker than the next two suggest is kept, since real displays do crush their
// shadows.
void note_crushed(const Screening& screening, FindingSink findings) {
  const Series greys = series_of(screening.patches, kGreys);
  if (greys.size() < 5 || !greys.front()->is_black() || screening.metric.hdr_scale > 0) return;
  const auto light = [&](std::size_t i) { return greys[i]->xyz[1] - greys[0]->xyz[1]; };
  const auto log_level = [&](std::size_t i) { return std::log(level_of(greys[i])); };
  const double gamma = std::log(light(3) / light(2)) / (log_level(3) - log_level(2));
  const double expected = light(2) * std::exp(gamma * (log_level(1) - log_level(2)));
  if (!(expected > kTuning.min_slip * (std::max(light(1), 0.0) + kTuning.max_dark_fall))) return;
  findings.warn(Code::kDeadZone,
                fmt::format("The shadows may be crushed: the grey at {:.0f}% is far darker than the next "
                            "ones suggest. The ramp follows that reading.",
                            100 * level_of(greys[1])),
                "Measure it again, with a few more greys near black.");
}

void note_ends(const Screening& screening, const Ends& ends, FindingSink findings) {
  Rgb feet{};
  Rgb knees{};
  for (std::size_t c = 0; c < 3; ++c) {
    feet[c] = ends.spans[c].foot;
    knees[c] = ends.clips[c] ? ends.spans[c].knee : 1;
  }
  if (std::ranges::min(knees) < 1 - kTuning.min_flat) {
    const std::string message =
        fmt::format("The display clips: levels above {} give no more light.", levels_in_words(knees, 1));
    if (screening.metric.hdr_scale > 0) {
      findings.note(Code::kClipping, message, "An HDR display is meant to, at its peak.");
    } else {
      findings.warn(Code::kClipping, message,
                    "Lower its contrast, or see whether it expects levels 16..235.");
    }
  }
  if (std::ranges::max(ends.last_dark) > kTuning.min_flat) {
    findings.warn(
        Code::kDeadZone,
        fmt::format("The display has a dead zone: levels below {} show as black, so the ramp starts there.",
                    levels_in_words(feet, 0)),
        "Raise its brightness, see whether it expects levels 16..235, or measure black again.");
  } else {
    note_crushed(screening, findings);
  }
}

void note_gaps(const Screening& screening, FindingSink findings) {
  if (screening.patches.size() < 7) {
    findings.warn(Code::kSparse,
                  fmt::format("With only {} patches the curve between them is mostly assumed, and a misread "
                              "one would not show.",
                              screening.patches.size()),
                  "Measure 17 greys or more.");
  } else if (screening.widest_gap > kTuning.widest_gap) {
    findings.warn(
        Code::kSparse,
        fmt::format(
            "Levels are measured up to {:.0f}% apart, so a knee or a toe between them would not show.",
            100 * screening.widest_gap),
        "Measure 17 greys or more.");
  }
  if (const auto [lowest, highest] = screening.measured; lowest > 0.05 || highest < 0.95) {
    findings.warn(
        Code::kSparse,
        fmt::format("Levels were measured only from {:.2f} to {:.2f}; beyond them the fit is extrapolated.",
                    lowest, highest),
        "Measure from black to white.");
  }
}

// Columns in the wrong order fit as well as any, and would move white the wrong way.
void note_swapped(const Matrix& primaries, FindingSink findings) {
  std::array<Chromaticity, 3> seen{};
  std::ranges::transform(primaries, seen.begin(), chromaticity);
  if (are_red_green_blue(seen)) return;
  findings.warn(Code::kFit, "The primaries are not red, green and blue.", "Check the order of the columns.");
}

void note_misfit(const Fit& fit, const Screening& screening, const Solution& chosen, FindingSink findings) {
  double end_error = 0;
  for (std::size_t i = 0; i < screening.patches.size(); ++i) {
    if (const Patch& patch = screening.patches[i]; patch.is_black() || patch.is_white())
      end_error = std::max(end_error, screening.metric.difference(chosen.residuals[i].fitted, patch.xyz));
  }
  if (chosen.termination == Termination::kNoConvergence)
    findings.note(Code::kFit, "The fit was still improving when it was stopped.",
                  "See that its error is small enough.");
  if (fit.error.mean > kTuning.max_peak_error) {
    findings.warn(Code::kFit, fmt::format("The fit is poor: mean dE2000 is {:.1f}.", fit.error.mean),
                  fmt::format("Check the columns, {} and {}.", option("levels"), option("model")));
  } else if (end_error > kTuning.visible_error) {
    findings.warn(Code::kFit,
                  fmt::format("The {} model misses the measured black or white by {:.1f} dE2000.",
                              name_of(fit.kind), end_error),
                  fmt::format("Try another {}, or measure more levels.", option("model")));
  }
}

}  // namespace

std::string describe_choice(const Fit& fit, bool is_asked_for) {
  std::vector<TriedShape> shapes = fit.shapes;
  std::ranges::stable_sort(shapes, {}, &TriedShape::score);
  const std::string form = fmt::format(
      "The {} form {}. ", name_of(fit.kind),
      is_asked_for ? "was asked for" : "is the simplest that predicts the readings as well as any");
  if (shapes.size() == 1) return form + "The readings suggest no knee, dead zone or white segment.";
  const double lead = shapes[1].score() - shapes[0].score();
  return fmt::format(R"({}The spline's best shape is "{}", {} "{}".)", form, shapes[0].name,
                     std::isinf(lead) ? "since the readings rule out"
                                      : fmt::format("whose score is {:.1f} below that of", lead),
                     shapes[1].name);
}

void report_fit(const Fit& fit, const Screening& screening, const Solution& chosen, const Ends& ends,
                FindingSink findings) {
  for (std::size_t pass = 0; pass < screening.passes.size(); ++pass) {
    note_drift(lead_in(screening, screening.passes[pass]), screening.passes[pass].drift, findings);
    note_outliers(fit, screening, pass, findings);
  }
  note_ends(screening, ends, findings);
  note_gaps(screening, findings);
  note_swapped(screening.guess.primaries, findings);
  note_misfit(fit, screening, chosen, findings);
}

}  // namespace color::detail
