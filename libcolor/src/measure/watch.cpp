#include "measure/watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "color/fitting.hpp"
#include "model/statistics.hpp"

namespace color::detail {
namespace {

// As fractions of the light: what two readings of one patch may differ by, with some warming up between them;
// and what no unevenness of a display, and no fault of its model, explains.
constexpr double kRepeatable = 0.04;
constexpr double kUnexplained = 0.12;
// In dE2000, a residual that is read again even with no readings to spare.
constexpr double kGraveResidual = 3;
// How often white is read in waiting for a disturbance to pass, and the most readings between two whites.
constexpr std::size_t kPatience = 30;
constexpr std::size_t kMostBetweenWhites = 40;
// How many of the last readings a new one is compared with. Older ones may have drifted.
constexpr std::size_t kRecent = 24;
// A display that is odd but steady raises alarms too. After this many, only its white is watched.
constexpr std::size_t kMostFalseAlarms = 3;
constexpr std::size_t kMostDisturbances = 12;

// A log rounds its levels.
bool is_same_patch(const Rgb& a, const Rgb& b) { return max_norm(minus(a, b)) < 1e-6; }
bool is_dark_patch(const Rgb& level) { return std::ranges::max(level) <= 0.2; }
bool is_black_beside(const Xyz& black, const Xyz& white) { return black[1] < white[1] / 4; }

Unresumable blind_meter() {
  return {"the meter does not see the patches: dark ones read nearly as bright as white",
          "Put it on the patch, and see that it gives X Y Z in that order. Then start again, without " +
              option("resume")};
}

}  // namespace

// The floor is for a meter's noise in the dark: 0.02 cd/m2, and what an afterglow leaves of white.
bool Watch::agree(const Xyz& a, const Xyz& b, double fraction) const {
  const double floor = 0.02 + 0.005 * fraction * (white_ ? white_->xyz[1] : 0);
  return max_norm(minus(a, b)) <= fraction * std::max(max_norm(a), max_norm(b)) + floor;
}

// Allows for the drift that white has shown since.
bool Watch::repeats(std::size_t row, const Xyz& again) const {
  double drift = 1;
  for (std::size_t i = 0; white_ && i < std::min(row + kRecent / 3, logged().size()); ++i) {
    if (i != row && is_same_patch(logged()[i].level, white_->level))
      drift = white_->xyz[1] / logged()[i].xyz[1];
  }
  return agree(logged()[row].xyz, again, kRepeatable) ||
         (std::abs(drift - 1) < kUnexplained && agree(scaled(logged()[row].xyz, drift), again, kRepeatable));
}

Xyz Watch::read_aside(const Rgb& level) {
  const Xyz light = bench_.read(plan_.signal_for(level)).xyz;
  log_.add_aside(level, light);
  return light;
}

void Watch::resume() {
  if (logged().empty()) return;
  // The very last reading may be why the run stopped. A later pass has its own white.
  const std::span sound = std::span(logged()).first(std::max<std::size_t>(logged().size() - 1, 1));
  const Reading brightest = std::ranges::max(sound.last(std::min(sound.size(), kRecent)), {},
                                             [](const Reading& row) { return row.xyz[1]; });
  Xyz light{};
  for (const Rgb& level : {kGreys, brightest.level, brightest.level}) {
    light = read_aside(level);
    if (std::ranges::none_of(sound, [&](const Reading& row) {
          return is_same_patch(row.level, level) && agree(row.xyz, light, 1.5 * kRepeatable) &&
                 xy_distance(chromaticity(row.xyz), chromaticity(light)) < 0.006;
        }))
      continue;
    white_ = {level, light};
    is_white_confirmed_ = sound.size() > kRecent;
    require_same_curve(sound.size());
    if (!bench_.is_typed()) mend({}, true);
    return;
  }
  const auto in_words = [](const Xyz& colour) {
    return fmt::format("{:.1f} cd/m2 at {:.3f},{:.3f}", colour[1], chromaticity(colour).x,
                       chromaticity(colour).y);
  };
  throw Unresumable(
      fmt::format("this is another display than the log's, or it has changed: white was {}, and is {}",
                  in_words(brightest.xyz), in_words(light)),
      fmt::format("Let it warm up with the same settings, or leave out {} to measure anew",
                  option("resume")));
}

// Another display may have the same white. One mid-tone that repeats is enough, and three are tried, since
// the log may hold a disturbed one.
void Watch::require_same_curve(std::size_t rows) {
  Rows mid_tones;
  for (std::size_t row = 0; row < rows; ++row) {
    const double fraction = logged()[row].xyz[1] / white_.value().xyz[1];
    if (std::ranges::max(logged()[row].level) < 0.7 && fraction > 0.02) mid_tones.push_back(row);
  }
  if (mid_tones.empty()) return;
  for (const std::size_t row :
       std::set{mid_tones.front(), mid_tones[mid_tones.size() / 2], mid_tones.back()}) {
    if (repeats(row, read_aside(logged()[row].level))) return;
  }
  if (mid_tones.size() < 3) return;
  throw Unresumable(
      "this is another display than the log's, or it has changed: white is the same, but its greys are not",
      fmt::format("Give it the same settings, or leave out {} to measure anew", option("resume")));
}

std::vector<Xyz> Watch::read(const std::vector<Rgb>& chart, const DisplayModel* expected) {
  // A pass through a calibration has its own white.
  const Rgb white = std::ranges::min(chart.front()) > 0.3 && expected != nullptr ? chart.front() : kGreys;
  if (!white_ && expected != nullptr)
    white_ = {white, scaled(expected->light(white), expected->luminance_scale.value_or(1))};
  if (!white_ && !bench_.is_typed() && !is_same_patch(chart.front(), white))
    white_ = {white, read_aside(white)};
  const std::size_t before = bench_.readings();
  const auto check_white = [&] {
    if (!white_ || bench_.is_typed()) return;
    since_white_ = 0;
    const Xyz light = read_aside(white_->level);
    if (!agree(light, white_->xyz, kRepeatable)) {
      mend({}, true);
    } else {
      white_->xyz = light;
      is_white_confirmed_ = true;
    }
  };
  replaced_.clear();
  Rows rows;
  for (const Rgb& level : chart) {
    std::optional<std::size_t> row = log_.next(level);
    if (!row) take(level, is_same_patch(level, white), expected);
    plan_.progress(!row);
    rows.push_back(row ? *row : log_.next(level).value());
    if (since_white_ >= kMostBetweenWhites) check_white();
  }
  if (bench_.readings() > before && since_white_ > 0) check_white();
  if (!bench_.is_typed()) audit(rows, expected);
  std::vector<Xyz> lights;
  for (const std::size_t row : rows) {
    lights.push_back(logged()[row].xyz);
    replaced_.erase(row);
  }
  if (!replaced_.empty()) throw Replay{};
  return lights;
}

void Watch::take(const Rgb& level, bool is_white, const DisplayModel* expected) {
  const Sample sample = bench_.read(plan_.signal_for(level));
  log_.add(level, sample);
  const std::size_t row = logged().size() - 1;
  if (bench_.is_typed()) {
    const auto is_blind = [&](const Reading& each) {
      return is_dark_patch(each.level) && each.xyz[1] >= 0.8 * logged().front().xyz[1];
    };
    if (is_same_patch(logged().front().level, kGreys) && std::ranges::count_if(logged(), is_blind) > 1)
      throw blind_meter();
    return;
  }
  Rows suspects = white_ ? doubted(expected) : Rows{};
  if (sample.follows_stray && row > 0 && false_alarms_ < 2 * kMostFalseAlarms) suspects.push_back(row - 1);
  if (!suspects.empty() && !mend(suspects, false)) ++false_alarms_;
  ++since_white_;
  if (!is_white) return;
  is_white_confirmed_ = white_.has_value();
  white_ = logged()[row];
  since_white_ = 0;
}

Watch::Rows Watch::doubted(const DisplayModel* expected) const {
  const std::size_t row = logged().size() - 1;
  const auto& [level, light, line] = logged()[row];
  const Reading& white = white_.value();
  if (is_same_patch(level, white.level) && !agree(light, white.xyz, kRepeatable)) return {row};
  if (is_dark_patch(level) && light[1] >= 0.8 * white.xyz[1]) return {row};
  if (false_alarms_ >= kMostFalseAlarms) return {};
  // A display that clips gives the same light for several patches, but only at black and white.
  if (row > 0 && light == logged()[row - 1].xyz && !is_same_patch(level, logged()[row - 1].level) &&
      light[1] > 0.02 * white.xyz[1] && !agree(light, white.xyz, kRepeatable))
    return {row};
  // More drive gives no less light.
  for (std::size_t other = row - std::min(row, kRecent); other < row; ++other) {
    const Reading& earlier = logged()[other];
    const bool is_darker = light[1] < earlier.xyz[1];
    const Rgb more = is_darker ? minus(level, earlier.level) : minus(earlier.level, level);
    if (std::ranges::min(more) >= 0 && !agree({0, light[1], 0}, {0, earlier.xyz[1], 0}, kUnexplained))
      return {row, other};
  }
  if (expected == nullptr) return {};
  const Xyz foreseen = scaled(expected->light(level), white.xyz[1] / expected->light(white.level)[1]);
  // Near black a model is off by a larger fraction.
  if (agree(light, foreseen, kUnexplained) || max_norm(minus(light, foreseen)) < 0.003 * white.xyz[1])
    return {};
  // Or the reading is right, and the one that the model has it from is not.
  Rows suspects{row};
  const auto apart = [&](const Reading& each) { return max_norm(minus(each.level, logged()[row].level)); };
  const auto nearest = std::ranges::min_element(logged().begin(), logged().end() - 1, {}, apart);
  if (row > 0 && apart(*nearest) < 0.1)
    suspects.push_back(static_cast<std::size_t>(nearest - logged().begin()));
  return suspects;
}

// From the model, or else from a smooth fit to the chart itself. Empty where there is no such fit.
std::vector<double> Watch::residuals_of(const Rows& chart, const DisplayModel* expected) const {
  Readings readings{.has_chromaticity = log_.readings().has_chromaticity, .luminance_scale = 1};
  for (const std::size_t row : chart) readings.rows.push_back(logged()[row]);
  DisplayModel display;
  try {
    display = expected != nullptr ? *expected : fit(readings, {.is_pq = plan_.is_pq}).candidates.back().model;
  } catch (const Error&) {
    return {};
  }
  const double gain = median_gain(display, readings).value_or(1);
  std::vector<double> residuals;
  residuals.reserve(chart.size());
  for (const Reading& row : readings.rows)
    residuals.push_back(difference(display.light(row.level), scaled(row.xyz, gain), display.light(kGreys),
                                   readings.has_chromaticity));
  // An outlier is visible, and over three times the 80th percentile.
  const double least = std::max(1.0, 3 * quantile(residuals, 0.8));
  for (double& residual : residuals) residual = residual > least ? residual : 0;

  // A fit believes a primary that was read once. So where they do not add up to white, they are read again.
  Rows primaries;
  Xyz sum = scaled(display.light({}), -2);
  for (const Rgb& primary : kChannels) {
    const auto found = std::ranges::find_if(
        readings.rows, [&](const Reading& row) { return is_same_patch(row.level, primary); });
    if (found == readings.rows.end() || expected != nullptr) return residuals;
    primaries.push_back(static_cast<std::size_t>(found - readings.rows.begin()));
    sum = plus(sum, scaled(found->xyz, gain));
  }
  if (agree(sum, display.light(kGreys), kRepeatable)) return residuals;
  for (const std::size_t index : primaries) residuals[index] = std::max(residuals[index], kGraveResidual);
  return residuals;
}

void Watch::audit(const Rows& chart, const DisplayModel* expected) {
  std::vector<double> residuals = residuals_of(chart, expected);
  for (std::size_t fruitless = 0; !residuals.empty() && fruitless < 2 * kMostFalseAlarms;) {
    const auto worst = std::ranges::max_element(residuals);
    const std::size_t row = chart[static_cast<std::size_t>(worst - residuals.begin())];
    if (*worst == 0 || (plan_.spare == 0 && *worst < kGraveResidual)) return;
    *worst = 0;
    if (confirmed_.contains(row)) continue;
    if (!repeats(row, read_aside(logged()[row].level)) && mend({row}, false)) {
      residuals = residuals_of(chart, expected);
      continue;
    }
    confirmed_.insert(row);
    plan_.spare -= std::min<std::size_t>(plan_.spare, 1);
    ++fruitless;
  }
}

// New readings count only if white is right both before them and after.
bool Watch::mend(Rows suspects, bool is_disturbed) {
  for (bool was_wrong = false;; was_wrong = true) {
    if (disturbances_ > kMostDisturbances)
      throw Error("the readings do not repeat: patches keep reading differently when they are shown again",
                  "Turn off dynamic contrast and adaptive brightness, keep other windows away, and see that "
                  "the meter lies still");
    is_disturbed |= !await_white(suspects);
    Fresh fresh;
    if (is_disturbed && !logged().empty()) read_around(logged().size() - 1, true, fresh);
    for (const std::size_t suspect : suspects) read_around(suspect, false, fresh);
    if (std::ranges::all_of(fresh, [&](const auto& each) { return repeats(each.first, each.second); })) {
      for (const auto& [row, light] : fresh) confirmed_.insert(row);
      return was_wrong;
    }
    ++disturbances_;
    if (Rows ignored; !await_white(ignored)) continue;
    std::size_t count = 0;
    for (const auto& [row, light] : fresh) {
      // A dark patch amid wrong readings is wrong too, though by less than the noise.
      const bool is_wrong = !repeats(row, light);
      if (!is_wrong && (light[1] > 0.01 * white_.value().xyz[1] || !fresh.contains(row - 1))) continue;
      count += is_wrong ? 1 : 0;
      log_.replace(row, light);
      replaced_.insert(row);
    }
    if (const auto& tell = bench_.dialogue().tell)
      tell(fmt::format("{} did not repeat, and {} taken again.", counted(count, "reading"),
                       count == 1 ? "was" : "were"));
    return true;
  }
}

void Watch::read_around(std::size_t suspect, bool is_disturbed, Fresh& fresh) {
  const auto is_right = [&](std::size_t row) {
    if (!fresh.contains(row)) fresh[row] = read_aside(logged()[row].level);
    return repeats(row, fresh[row]);
  };
  if (is_right(suspect) && !is_disturbed) return;
  for (const bool is_later : {false, true}) {
    std::size_t right = 0;
    for (std::size_t row = suspect; right < 2 && (is_later ? row + 1 < logged().size() : row > 0);) {
      row = is_later ? row + 1 : row - 1;
      // A dark patch reads much the same whatever happens.
      right = is_right(row) ? right + (fresh[row][1] > 0.01 * white_.value().xyz[1] ? 1 : 0) : 0;
    }
  }
}

// A meter that is stuck on white reads that rightly, so black is read too.
bool Watch::await_white(Rows& suspects) {
  Reading& white = white_.value();
  const bool has_seen_black =
      std::ranges::any_of(logged(), [&](const Reading& row) { return is_black_beside(row.xyz, white.xyz); });
  Xyz light{};
  for (std::size_t tries = 0; tries < (has_seen_black ? kPatience : kPatience / 2); ++tries) {
    if (tries % 10 == 0) bench_.flush();
    if (const auto& tell = bench_.dialogue().tell; tries == 1 && tell)
      tell(
          "White or black does not read as it did. See that the screen is awake, and the meter working on "
          "the patch.");
    light = read_aside(white.level);
    if (!agree(light, white.xyz, kRepeatable) || !is_black_beside(read_aside({}), light)) continue;
    white.xyz = light;
    since_white_ = 0;
    return tries == 0;
  }
  // It was the earlier white that was wrong, if no other bore it out, or if the screen had dimmed for it.
  const bool sees_black = is_black_beside(read_aside({}), light);
  const bool is_dimmer = light[1] < white.xyz[1];
  if (!sees_black && !has_seen_black) throw blind_meter();
  const auto is_lit = [&](const Reading& row) {
    return !is_same_patch(row.level, white.level) && row.xyz[1] > 0.05 * white.xyz[1];
  };
  if (const auto other = std::ranges::find_if(logged(), is_lit); is_dimmer && other != logged().end())
    is_white_confirmed_ |= !agree(other->xyz, read_aside(other->level), kRepeatable);
  if (!sees_black || (is_white_confirmed_ && is_dimmer)) give_up(light, sees_black);
  if (is_dimmer) {
    findings_.warn(
        Code::kDrift,
        fmt::format("White fell from {:.1f} to {:.1f} cd/m2, and stayed there.", white.xyz[1], light[1]),
        "If the screen has dimmed itself, turn that off and measure again.");
  }
  white.xyz = light;
  for (std::size_t row = 0; row < logged().size(); ++row) {
    if (is_same_patch(logged()[row].level, white.level)) suspects.push_back(row);
  }
  return false;
}

void Watch::give_up(const Xyz& white, bool sees_black) {
  if (!sees_black)
    throw Error("the meter no longer follows the patches: black reads nearly as white does",
                "See that the screen is on and the meter on the patch, or plug the meter in again");
  throw Error(fmt::format("the screen has dimmed or changed: white read {:.1f} cd/m2, and now reads {:.1f}",
                          white_.value().xyz[1], white[1]),
              "Wake it, and turn off its dimming, adaptive brightness and night light");
}

}  // namespace color::detail
