#include "signal/signal.hpp"

#include <fmt/core.h>

#include <algorithm>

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

bool has_video_levels(const Ramp& ramp) {
  return std::ranges::all_of(ramp, [](const Curve& curve) {
    return std::min(curve(0), curve(1)) > 15.4 / 255 && std::max(curve(0), curve(1)) < 235.6 / 255;
  });
}

}  // namespace detail
}  // namespace color
