#include "signal/signal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace color {
namespace {

// No SDR mode is this bright, bar outdoor signs. In cd/m2.
constexpr double kHdrLuminance = 500;

}  // namespace

Mismatch compare(const Signal& given, const Signal& taken) {
  return {.curve = given.tone && taken.tone && given.is_pq() != taken.is_pq(),
          .may_be_pq = !given.tone && given.white >= kHdrLuminance && taken.tone && !taken.is_pq(),
          .range = given.video_levels && taken.video_levels && given.video_levels != taken.video_levels};
}

std::string describe_curve(const Signal& signal) {
  if (!signal.tone) return {};
  const std::string name = detail::tone_name(*signal.tone);
  return signal.white ? fmt::format("{} {:.4g}..{:.6g}", name, signal.black, *signal.white) : name;
}

namespace detail {

Signal parse_signal(std::string_view text) {
  try {
    const std::size_t space = text.find(' ');
    Signal signal{.tone = parse_tone(text.substr(0, space))};
    if (space == kNowhere) return signal;
    const std::size_t dots = std::min(text.find("..", space), text.size());
    signal.black = number_at(text.substr(space + 1, dots - space - 1), 0);
    signal.white = number_at(text.substr(std::min(dots + 2, text.size())), 0);
    tone_scale_of(signal);
    return signal;
  } catch (const Error&) {
    throw Error(quoted_value(text) + " is not a signal",
                "Give a target's name, as in 2.2, srgb or pq 0.005..800");
  }
}

ToneScale tone_scale_of(const Signal& signal) {
  return {{.tone = signal.tone.value_or(Tone{})},
          signal.black,
          signal.white.value_or(signal.is_pq() ? 10000 : 100)};
}

// From each quarter of the signal to the next, PQ's light grows 18-fold and then 10-fold, until it levels off
// at the peak. That of gamma 3 starts at 8-fold. Some real LCDs start at 21, but go on with 5 and 2.5. An
// OLED that limits its power starts lower, and levels off all the same.
std::optional<Tone> tone_shown_by(const std::function<double(double level)>& luminance) {
  const auto growth = [&, black = luminance(0)](double from) {
    return (luminance(from + 0.25) - black) / (luminance(from) - black);
  };
  const double first = growth(0.25);
  if (!(first > 0 && first < 40)) return std::nullopt;
  if (first < 8 || (growth(0.5) < 6.5 && growth(0.75) > 1.8))
    return Tone::gamma(std::clamp(std::log2(first), 0.2, 5.0));
  return first > 12 || growth(0.75) < 1.2 ? std::optional(Tone::pq()) : std::nullopt;
}

bool is_squeezed(const Ramp& ramp) {
  // Video's black is 16 / 255 in 8 bits, and 16 / 256 in 16.
  const double black = std::min({ramp[0](0), ramp[1](0), ramp[2](0)});
  return has_video_levels(ramp) && black > 15.9 / 255 && black < 16.04 / 255;
}

bool has_video_levels(const Ramp& ramp) {
  return std::ranges::all_of(ramp, [](const Curve& curve) {
    return std::min(curve(0), curve(1)) > 15.4 / 255 && std::max(curve(0), curve(1)) < 235.6 / 255;
  });
}

}  // namespace detail
}  // namespace color
