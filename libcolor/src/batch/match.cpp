#include "batch/match.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "batch/survey.hpp"
#include "model/grey_axis.hpp"
#include "model/statistics.hpp"
#include "recipe/recipe.hpp"
#include "signal/target.hpp"
#include "verdict/figures.hpp"

namespace color::detail {
namespace {

// Each panel's black has a colour of its own, which would part their dark greys. Below this 8-bit code, an
// LCD has too little light of its own to cancel it.
constexpr int kNeutralFrom = 32;

// What a panel can show, in cd/m2.
struct PanelReach {
  std::size_t index = 0;
  // At the white that it was calibrated to.
  double luminance = 0;
  Xyz black{};
  // From XYZ above black to the panel's linear RGB. Nothing where only luminance was measured.
  std::optional<Matrix> to_linear{};
  std::optional<Primaries> primaries{};

  // As if its channels added up.
  [[nodiscard]] double luminance_at(Chromaticity white) const {
    const Rgb needed = multiply(to_linear.value(), to_xyz(white));
    const Rgb room = plus(kGreys, multiply(to_linear.value(), black));
    return 1 / std::max({needed[0] / room[0], needed[1] / room[1], needed[2] / room[2]});
  }
};
using Reaches = std::vector<PanelReach>;

Reaches reaches_in(const Batch& batch, const Plan& plan, const JudgedRecipe& judged) {
  Reaches all;
  survey(batch, plan, judged,
         [&](std::size_t index, const Calibration& calibration, const Prepared& /*prepared*/) {
           const DisplayModel& display = calibration.measured.value();
           if (!display.luminance_scale) return;
           const double scale = *display.luminance_scale;
           PanelReach& reach =
               all.emplace_back(PanelReach{index, scale * calibration.display.value().light(kGreys)[1],
                                           scaled(display.light({}), scale)});
           reach.primaries = color::figures_of(display).primaries;
           if (!display.has_chromaticity) return;
           reach.to_linear = invert(GreyAxis(display, true).primaries());
           for (Xyz& row : *reach.to_linear) row = scaled(row, 1 / scale);
         });
  std::ranges::sort(all, {}, &PanelReach::index);
  return all;
}

double common_luminance(const Reaches& panels, Chromaticity white) {
  double least = HUGE_VAL;
  for (const PanelReach& panel : panels) least = std::min(least, panel.luminance_at(white));
  return least;
}

// Golden-section search for the top of a function that has one.
double top_of(double low, double high, const auto& function) {
  while (high - low > 2e-5) {
    const double step = (high - low) / std::numbers::phi;
    if (function(high - step) < function(low + step)) {
      low = high - step;
    } else {
      high = low + step;
    }
  }
  return (low + high) / 2;
}

// The luminance that all reach has one top, since each panel's colours are a convex set.
Chromaticity brightest_white(const Reaches& panels) {
  const auto best_y = [&](double x) {
    return top_of(0.2, 0.45, [&](double y) { return common_luminance(panels, {x, y}); });
  };
  const double x = top_of(0.2, 0.45, [&](double at) { return common_luminance(panels, {at, best_y(at)}); });
  return {std::round(1e4 * x) / 1e4, std::round(1e4 * best_y(x)) / 1e4};
}

Reaches without_panel(Reaches panels, std::size_t index) {
  std::erase_if(panels, [&](const PanelReach& panel) { return panel.index == index; });
  return panels;
}

std::optional<Primaries> gamut_of_all(const Reaches& panels) {
  std::vector<Primaries> gamuts;
  for (const PanelReach& panel : panels) {
    if (!panel.primaries) return std::nullopt;
    gamuts.push_back(*panel.primaries);
  }
  return common_gamut(gamuts);
}

// To four digits, away from what a panel could miss.
double rounded_toward(double value, bool up) {
  const double unit = std::pow(10.0, 3 - std::floor(std::log10(value)));
  return (up ? std::ceil(value * unit) : std::floor(value * unit)) / unit;
}

class Matcher {
 public:
  Matcher(const Batch& batch, const Plan& plan, JudgedRecipe& judged)
      : batch_(batch),
        plan_(plan),
        judged_(judged),
        target_(judged.recipe.target.value()),
        is_white_free_(!target_.white) {}

  Match run(FindingSink findings) {
    panels_ = reaches_in(batch_, plan_, judged_);
    if (panels_.empty()) {
      throw Error("there is nothing to match: every panel fails, or lacks its luminance in cd/m2",
                  fmt::format("Run the batch without {} to see why", option("match")));
    }
    if (is_white_free_ &&
        !std::ranges::all_of(panels_, [](const PanelReach& panel) { return panel.to_linear.has_value(); })) {
      findings.warn(Code::kMatch, "Only luminance was measured, so each panel keeps its own white.",
                    "Measure X, Y and Z.");
      is_white_free_ = false;
    }
    // A panel may fail a limit only at the common white or luminance, and then has no say in them.
    const bool is_luminance_free = !target_.luminance;
    for (int round = 1;; ++round) {
      const std::size_t before = panels_.size();
      if (is_white_free_) {
        target_.white = brightest_white(panels_);
        panels_ = still_passing();
      }
      if (is_luminance_free) match_luminance();
      const Reaches left = is_luminance_free && !judged_.limits.empty() ? still_passing() : panels_;
      if (left.size() == before || round == kMostRounds) break;
      panels_ = among(panels_, left);
      if (is_luminance_free) target_.luminance.reset();
      bounds_.clear();
    }
    if (target_.white && !target_.neutral_from) target_.neutral_from = kNeutralFrom;
    if (!target_.black) match_black();
    const auto holds_gamut = [](const BatchOutput& output) {
      return format_named(output.options.format).shape.matrix > MatrixUse::kInputsOwn;
    };
    if (!judged_.recipe.gamut && !target_.gamut && target_.tone.kind != Tone::Kind::kPq &&
        std::ranges::all_of(batch_.outputs, holds_gamut))
      match_gamut(findings);
    return {target_of(judged_.recipe), bounds_};
  }

 private:
  static constexpr int kMostRounds = 4;

  static Reaches among(Reaches panels, const Reaches& others) {
    std::erase_if(panels, [&](const PanelReach& panel) {
      return !std::ranges::binary_search(others, panel.index, {}, &PanelReach::index);
    });
    return panels;
  }

  // Those that pass at the target as it now stands, with what they reach there. Where none does, all stay.
  [[nodiscard]] Reaches still_passing() const {
    const Reaches passing = among(reaches_in(batch_, plan_, judged_), panels_);
    return passing.empty() ? panels_ : passing;
  }

  // Of the likeliest few, the panel without which `figure` of the rest is highest.
  void add_bound(const char* name, double value, Reaches likeliest, std::size_t few, const auto& figure) {
    if (panels_.size() < 2) return;
    Match::Bound bound{name, "", value, -HUGE_VAL};
    likeliest.resize(std::min(likeliest.size(), few));
    for (const PanelReach& panel : likeliest) {
      if (const double without = figure(without_panel(panels_, panel.index)); without > bound.without)
        bound = {name, name_of_panel(plan_.inputs[panel.index]), value, without};
    }
    bounds_.push_back(bound);
  }

  void match_luminance() {
    Reaches dimmest = panels_;
    std::ranges::stable_sort(dimmest, {}, &PanelReach::luminance);
    const double least = dimmest.front().luminance;
    target_.luminance = rounded_toward(least, false);
    add_bound("luminance", *target_.luminance, dimmest, is_white_free_ ? 4 : 1, [&](const Reaches& rest) {
      if (!is_white_free_) return std::ranges::min(rest, {}, &PanelReach::luminance).luminance;
      return least * common_luminance(rest, brightest_white(rest)) /
             common_luminance(panels_, target_.white.value());
    });
  }

  void match_black() {
    const auto black_of = [](const PanelReach& panel) { return panel.black[1]; };
    const PanelReach lightest = std::ranges::max(panels_, {}, black_of);
    if (lightest.black[1] < 1e-6 * lightest.luminance) return;
    target_.black = rounded_toward(lightest.black[1], true);
    add_bound("black", *target_.black, {lightest}, 1,
              [&](const Reaches& rest) { return black_of(std::ranges::max(rest, {}, black_of)); });
  }

  void match_gamut(FindingSink findings) {
    const std::optional<Primaries> common = gamut_of_all(panels_);
    if (!common)
      return findings.warn(Code::kMatch,
                           "The gamut is not matched, since not every panel's primaries are known.",
                           "Measure red, green and blue.");
    // A hair inside, so that rounding leaves no corner out of reach.
    Primaries& gamut = target_.gamut.emplace(*common);
    for (Chromaticity& corner : gamut)
      corner = {std::round(1e4 * std::lerp(corner.x, kD65.x, 1e-3)) / 1e4,
                std::round(1e4 * std::lerp(corner.y, kD65.y, 1e-3)) / 1e4};
    const auto percent = [](const Primaries& of) {
      return 100 * area_of(of) / area_of(gamut_primaries(Gamut::kSrgb).value());
    };
    Reaches narrowest = panels_;
    std::ranges::stable_sort(narrowest, {},
                             [](const PanelReach& panel) { return area_of(panel.primaries.value()); });
    add_bound("gamut", percent(*common), narrowest, 32,
              [&](const Reaches& rest) { return percent(gamut_of_all(rest).value_or(*common)); });
  }

  const Batch& batch_;
  const Plan& plan_;
  JudgedRecipe& judged_;
  Target& target_;
  bool is_white_free_;
  Reaches panels_;
  std::vector<Match::Bound> bounds_;
};

std::filesystem::path record_path(const Batch& batch, const std::string& recipe) {
  return batch.out_dir /
         from_utf8(recipe.empty() ? "matched.target" : "matched." + safe_name(recipe) + ".target");
}

void tell_match(const Match& match, const std::string& file, FindingSink findings) {
  findings.note(Code::kMatch, fmt::format("The common target is {}. To match a spare panel, give {}.",
                                          describe(match.target), option("target_of", file)));
  for (const auto& [figure, panel, value, without] : match.bounds) {
    findings.note(
        Code::kMatch,
        figure == "gamut"
            ? fmt::format(
                  "{} sets the gamut, which has {:.1f}% of sRGB's area. Without it, that would be {:.1f}%.",
                  panel, value, without)
            : fmt::format("{} sets the {}, of {:g} cd/m2. Without it, that would be {:.4g}.", panel, figure,
                          value, without));
  }
}

}  // namespace

Target recorded_target(const Batch& batch, const BatchRecipe& recipe) {
  const std::filesystem::path path = record_path(batch, recipe.name);
  if (!content_at(path)) {
    throw Error("there is no recorded target to verify against",
                fmt::format("Give the {} of the run that matched the panels, or leave out {}",
                            option("out_dir"), option("match")),
                {}, to_utf8(path));
  }
  Target recorded = read_target(read_file(path));
  if (!recipe.recipe.target) return recorded;
  // What the recipe states holds, as it did when the panels were matched.
  Target target = *recipe.recipe.target;
  const auto fill = [&](auto Target::*field) {
    if (!(target.*field)) target.*field = recorded.*field;
  };
  fill(&Target::white);
  fill(&Target::luminance);
  fill(&Target::black);
  fill(&Target::neutral_from);
  if (!recipe.recipe.gamut) fill(&Target::gamut);
  if (target.tone.kind == recorded.tone.kind) {
    fill(&Target::absolute);
    if (target.black_offset == 0) target.black_offset = recorded.black_offset;
  }
  if (target.ambient == 0) {
    target.ambient = recorded.ambient;
    target.ambient_is_old = true;
  }
  return target;
}

void match_panels(const Batch& batch, const Plan& plan, JudgedRecipe& judged, Lot& lot) {
  const std::filesystem::path path = record_path(batch, lot.recipe);
  const std::optional<std::string> old = content_at(path);
  if (old && !old->starts_with(kTargetFileMark))
    throw Error("is no recorded target, and is in the way of one", "Move it", {}, to_utf8(path));
  const Match& match = lot.match.emplace(Matcher(batch, plan, judged).run(&lot.findings));
  const std::string record = fmt::format("{}\n{}", kTargetFileMark, record_of(match.target));
  if (old && *old != record) {
    // It is the only record of what panels that were flashed earlier show.
    const std::filesystem::path kept = keep_as_old(path, "target", *old);
    FindingSink(&lot.findings)
        .warn(Code::kMatch,
              "The folder had another common target. Any panel that was calibrated to that one does not "
              "match these.",
              fmt::format("To add a spare to those panels, give {} instead of {}.",
                          option("target_of", printable(to_utf8(kept))), option("match")));
  }
  write_file(path, record);
  tell_match(match, printable(to_utf8(path)), &lot.findings);
}

}  // namespace color::detail
