// A target from a profile that was made for one, or from what a display shows.
#include <algorithm>
#include <cmath>

#include "color/read.hpp"
#include "icc/display.hpp"
#include "input/input.hpp"
#include "model/fitted.hpp"
#include "model/statistics.hpp"
#include "model/transform.hpp"
#include "signal/target.hpp"
#include "tags/calibration.hpp"

namespace color {
namespace detail {
namespace {

// `axis` is 0 for X, 1 for Y and 2 for Z.
Curve curve_shown_by(const DisplayModel& display, std::size_t axis) {
  const auto light = [&](double level) { return display.light(scaled(kGreys, level))[axis]; };
  const double black = light(0);
  const double span = light(1) - black;
  if (!(span > 0))
    throw Error("white is no brighter than black", "Give another display's profile or readings");
  std::vector<float> values{0};
  for (int code = 1; code <= 255; ++code)
    values.push_back(
        std::clamp(static_cast<float>((light(code / 255.0) - black) / span), values.back(), 1.0F));
  return Curve::table(values);
}

// `tone` is the curve that the display was calibrated to, where that is known.
Target target_shown_by(const DisplayModel& display, const std::optional<Tone>& tone, bool takes_primaries) {
  const Figures figures = figures_of(display);
  Target target{tone.value_or(signal_of(display).tone.value_or(Tone{})), figures.white, figures.luminance};
  if (target.tone.kind == Tone::Kind::kPq) return target;
  if (!tone) {
    target.greys = {curve_shown_by(display, 0), curve_shown_by(display, 1), curve_shown_by(display, 2)};
    target.tone.exponent = std::round(100 * target.tone.exponent) / 100;
  }
  if (takes_primaries) target.gamut = figures.primaries;
  return target;
}

// The room's light may have changed since, so readings that tell it overrule the record.
Target earlier_target(std::string_view record) {
  Target target = parse_record(record);
  target.ambient_is_old = true;
  return target;
}

}  // namespace
}  // namespace detail

Target read_target(const File& file, bool takes_primaries, FindingSink findings) {
  using namespace detail;
  if (const std::string text = plain_text(file.bytes).value_or(""); text.starts_with(kTargetFileMark))
    return naming(file.name, [&] { return earlier_target(text); });
  const Input input = classify(file);
  return naming(file.name, [&] {
    if (input.is(Content::kLut) || input.is(Content::kEdid))
      throw Error("this tells neither a target nor what a display shows", "Give a profile or readings");
    if (!input.is(Content::kProfile))
      return target_shown_by(fit(read_readings(input, {}, findings), {}, findings).model, std::nullopt,
                             takes_primaries);
    if (const auto record = text_in(file.bytes, kTargetTag)) return earlier_target(*record);
    // Our profiles from before version 0.4 record only their curve. One with a matrix describes its gamut.
    const std::optional<Tone> tone = signal_of_profile(file.bytes).tone;
    const bool has_matrix = tone && mhc2_header_of(file.bytes).value_or(Mhc2Header{}).matrix;
    return target_shown_by(described_display(file, {}, findings), tone, tone ? has_matrix : takes_primaries);
  });
}

}  // namespace color
