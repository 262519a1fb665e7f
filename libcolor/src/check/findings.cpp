// A drawing's figures as findings. A warning is for what a person would see.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/finding.hpp"
#include "check/check.hpp"
#include "colorimetry/spaces.hpp"
#include "signal/signal.hpp"

namespace color::detail {
namespace {

// The L* of picture that may merge into black, and into white. At gamma 2.2 that is 11 codes, and 4.
constexpr double kMostCrushed = 1;
constexpr double kMostClipped = 1.5;
// The fraction of the levels that the fullest channel should keep. A linear ramp keeps 0.7 at 8 bits.
constexpr double kFewestLevels = 0.6;
// A step, a fall or an error shows from about 1 L*, which is three 8-bit codes. As a fraction of full scale.
constexpr double kVisible = 3.01 / 255;
// With less than this between black and white, as a fraction of full scale, a desktop cannot be read.
constexpr double kLeastSwing = 0.12;

class Judge {
 public:
  Judge(const Drawing& drawing, const Signal& signal, const Destination& destination)
      : drawing_(drawing),
        check_(drawing.check),
        signal_(signal),
        tone_(tone_scale_of(signal)),
        destination_(destination),
        top_(std::ldexp(1.0, check_.bits) - 1) {}

  std::vector<Finding> findings(bool knows_bits, const Format& rules) && {
    judge_swing();
    judge_levels(knows_bits);
    judge_ends();
    judge_reversals();
    judge_step();
    judge_error(rules);
    judge_scope(rules);
    return std::move(findings_);
  }

 private:
  // An unusable screen has every other fault too, and one warning is enough.
  void add(bool shows, Code code, std::string message, std::string remedy, bool fails = false) {
    const Severity severity =
        fails ? Severity::kFailure : (shows && usable_ ? Severity::kWarning : Severity::kNote);
    findings_.push_back(
        finding_of(severity, code, std::move(message), shows || fails ? std::move(remedy) : ""));
  }

  // The channel with the largest `key`. One that is all but off, as on a red-only screen, comes last.
  template <class Key>
  [[nodiscard]] std::size_t worst(const Key& key) const {
    const auto of = [&](std::size_t c) {
      return swing_of(c) >= kLeastSwing ? static_cast<double>(key(c)) : -1;
    };
    return std::ranges::max(std::array<std::size_t, 3>{0, 1, 2}, {}, of);
  }

  // The target L* of an input. In HDR, 100 cd/m2 counts as white.
  [[nodiscard]] double lightness(double input) const {
    return 116 *
               lab_root(tone_.fraction(input) * (signal_.is_pq() ? signal_.white.value_or(10000) / 100 : 1)) -
           16;
  }

  [[nodiscard]] double swing_of(std::size_t c) const {
    return std::abs(drawing_.drawn[c].back() - drawing_.drawn[c].front());
  }

  void judge_swing() {
    const double swing = std::max({swing_of(0), swing_of(1), swing_of(2)});
    if (swing >= kLeastSwing) return;
    add(true, Code::kUnusable,
        fmt::format("Black and white are only {:.0f}% of full scale apart, so the screen will be unusable.",
                    100 * swing),
        destination_.kind == Destination::Kind::kMonitor
            ? "To undo it, run `gammalut load --reset`, or `gammalut-load --reset`."
            : "Check the input and the adjustments.");
    usable_ = false;
  }

  // A calibration gives up the levels that its target asks it to, which matters only if the bits are few.
  void judge_levels(bool knows_bits) {
    const auto& [red, green, blue] = check_.channels;
    const std::size_t fewest = std::min({red.levels, green.levels, blue.levels});
    const ChannelCheck& fullest = *std::ranges::max_element(check_.channels, {}, &ChannelCheck::levels);
    // PQ runs to 10000 cd/m2, so its levels above the display's peak are no loss.
    const std::size_t kept = fullest.levels + (signal_.is_pq() ? fullest.clipped : 0);
    const bool too_few = destination_.min_levels && fewest < *destination_.min_levels;
    add((knows_bits || !signal_.tone) &&
            static_cast<double>(kept) < kFewestLevels * static_cast<double>(check_.possible_levels),
        Code::kLevels,
        fmt::format("Of {} levels, {} survive in red, {} in green and {} in blue at {} bits{}.",
                    check_.possible_levels, red.levels, green.levels, blue.levels, check_.bits,
                    too_few ? fmt::format(", fewer than the {} asked for", *destination_.min_levels) : ""),
        "Against banding, use more bits or dithering, or set white with the monitor's own controls.",
        too_few);
  }

  void judge_ends() {
    const std::vector<double>& inputs = drawing_.inputs;
    const auto past = [&](std::size_t count) { return std::min(count, inputs.size() - 1); };
    // A dim ramp merges levels everywhere, so the average merge per level is subtracted.
    const auto beyond_usual = [&](std::size_t k, std::size_t count) {
      const ChannelCheck& channel = check_.channels[k];
      return count - std::min(count, (check_.possible_levels -
                                      std::min(check_.possible_levels,
                                               channel.crushed + channel.clipped + channel.levels)) /
                                         channel.levels);
    };
    std::size_t c = worst([&](std::size_t k) { return check_.channels[k].crushed; });
    if (const std::size_t count = check_.channels[c].crushed; count > 0) {
      const std::size_t usual = drawing_.identity.crushed;
      add(lightness(inputs[past(usual + beyond_usual(c, count))]) - lightness(inputs[past(usual)]) >
              kMostCrushed,
          Code::kCrushed,
          fmt::format("Blacks are crushed: in {}, {} above black would show as black.", kChannelNames[c],
                      counted(count, "level")),
          "Use more bits, less contrast, or a calibration with lighter shadows, such as to srgb or bt1886.");
    }
    c = worst([&](std::size_t k) { return check_.channels[k].clipped; });
    if (const std::size_t count = check_.channels[c].clipped; count > 0) {
      const auto below_white = [&](std::size_t values) {
        return lightness(inputs[inputs.size() - 1 - past(values)]);
      };
      const std::size_t usual = drawing_.identity.clipped;
      const bool peak_is_known = !signal_.is_pq() || signal_.white;
      add(peak_is_known && below_white(usual) - below_white(usual + beyond_usual(c, count)) >
                               kMostClipped * lightness(1) / 100,
          Code::kClipped,
          fmt::format("Whites are clipped: in {}, {} below white would show as white.", kChannelNames[c],
                      counted(count, "level")),
          "Use more bits, or less brightness and contrast.");
    }
  }

  // The furthest that a channel goes back against its direction.
  [[nodiscard]] double deepest_dip(std::size_t c) const {
    const std::vector<double>& drawn = drawing_.drawn[c];
    const double direction = drawn.back() >= drawn.front() ? 1 : -1;
    double furthest = -HUGE_VAL;
    double dip = 0;
    for (std::size_t i = 0; i < drawn.size() && check_.channels[c].reversals > 0; ++i) {
      furthest = std::max(furthest, direction * drawn[i]);
      dip = std::max(dip, furthest - direction * drawn[i]);
    }
    return dip;
  }

  void judge_reversals() {
    const std::size_t c = worst([&](std::size_t k) { return deepest_dip(k); });
    if (check_.channels[c].reversals == 0) return;
    add(deepest_dip(c) > std::max(kVisible, 1.01 / top_), Code::kReversals,
        fmt::format("The {} curve reverses at {}.", kChannelNames[c],
                    counted(check_.channels[c].reversals, "step")),
        "Measure and calibrate again: a fitted ramp never reverses.");
  }

  // Near black and white a ramp leaps over what its display cannot tell apart, so only the middle can warn.
  void judge_step() {
    std::size_t c = worst([&](std::size_t k) { return check_.channels[k].largest_step; });
    double step = check_.channels[c].largest_step;
    double at = check_.channels[c].largest_step_at;
    double bar = std::max(kVisible, 3.01 * drawing_.identity.largest_step);
    bool shows = false;
    for (std::size_t k = 0; k < 3; ++k) {
      for (std::size_t i = 1; i < drawing_.inputs.size() && check_.channels[k].largest_step > bar; ++i) {
        const double rise = std::abs(drawing_.drawn[k][i] - drawing_.drawn[k][i - 1]);
        if (rise <= bar || drawing_.inputs[i] < 0.1 ||
            tone_.fraction(drawing_.inputs[i]) > (signal_.is_pq() ? 0.25 : 0.8))
          continue;
        std::tie(shows, c, step, bar, at) = std::tuple(true, k, rise, rise + 1e-9, drawing_.inputs[i]);
      }
    }
    add(shows, Code::kStep,
        fmt::format("The largest step{} is {:.0f} of the output's {} codes, in {} at input {:.4f}.",
                    shows ? " in the mid-tones" : "", step * top_, top_ + 1, kChannelNames[c], at),
        "It may show as a band; use a surface with more bits, or a target nearer the display's own.");
  }

  void judge_error(const Format& rules) {
    const ChannelCheck* channel = &*std::ranges::max_element(check_.channels, {}, &ChannelCheck::max_error);
    const double from_table =
        std::ranges::max(check_.channels, {}, &ChannelCheck::max_table_error).max_table_error;
    const bool too_far = destination_.max_error && channel->max_error > *destination_.max_error;
    // The formats of floats are for programs, which may only want samples.
    add(from_table > kVisible && !rules.shape.any_value, Code::kError,
        fmt::format("The largest error is {:.1f} 16-bit steps, in {} at input {:.4f} ({:.1f} before rounding "
                    "to the output's bits){}.",
                    channel->max_error * 65535,
                    kChannelNames[static_cast<std::size_t>(channel - check_.channels.data())],
                    channel->max_error_at, from_table * 65535,
                    too_far ? fmt::format(", past the {:g} allowed", *destination_.max_error * 65535) : ""),
        from_table > std::min(0.5 / top_, kVisible)
            ? fmt::format("Try {}more control points, or a ramp that fits the output's range.",
                          destination_.output.optimize || destination_.kind == Destination::Kind::kMonitor
                              ? ""
                              : option("optimize") + ", ")
            : "Only more bits would lessen it.",
        too_far);
  }

  void judge_scope(const Format& rules) {
    if (drawing_.surface_top > std::max(drawing_.last_point + 1e-6, 1.0)) {
      add(true, Code::kRange,
          fmt::format("Surface values above {:g}, the last control point, are all drawn alike.",
                      drawing_.last_point),
          "Keep the picture within it, or use an output whose control points reach further.");
    }
    const auto note = [&](std::string_view message, std::string_view remedy) {
      findings_.push_back(
          finding_of(Severity::kNote, Code::kScope, std::string(message), std::string(remedy)));
    };
    if (const Scope& scope = rules.shape.scope; !scope.message.empty()) note(scope.message, scope.remedy);
    if (!rules.shape.is_gamma_table) return;
    note(
        "A gamma table is undefined in HDR mode, and does nothing over remote desktop or to a hardware "
        "cursor.",
        "Use it on a local display in SDR mode.");
  }

  const Drawing& drawing_;
  const Check& check_;
  const Signal& signal_;
  ToneScale tone_;
  const Destination& destination_;
  // The output's highest code.
  double top_;
  bool usable_ = true;
  std::vector<Finding> findings_;
};

}  // namespace

std::vector<Finding> judge_drawing(const Drawing& drawing, const Signal& signal, bool knows_bits,
                                   const Destination& destination, const Format& rules) {
  return Judge(drawing, signal, destination).findings(knows_bits, rules);
}

}  // namespace color::detail
