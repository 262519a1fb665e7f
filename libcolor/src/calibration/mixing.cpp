#include "calibration/mixing.hpp"

#include <algorithm>
#include <cmath>

#include "model/grey_axis.hpp"
#include "model/statistics.hpp"

namespace color::detail {
namespace {

Curve pq_curve() {
  std::vector<double> signals;
  std::vector<double> lights;
  for (int code = 0; code <= 4092; ++code) {
    signals.push_back(code / 4092.0);
    lights.push_back(pq_luminance(signals.back()) / 10000);
  }
  return Curve::points(std::move(signals), std::move(lights));
}

}  // namespace

Mixing mixing_by_windows(const Matrix& matrix, bool is_pq) {
  const Matrix space = is_pq ? rgb_matrix(kBt2020Primaries, kD65) : srgb_matrix();
  return {multiply(multiply(invert(space), matrix), space), is_pq ? pq_curve() : Curve::srgb()};
}

Mixing mixing_of(const Calibration& calibration, bool in_3d_lut) {
  const GamutMatrix& matrix = calibration.matrix.value();
  return (in_3d_lut || matrix.needs_3d_lut) && matrix.exact
             ? *matrix.exact
             : mixing_by_windows(matrix.rows, signal_of(calibration).is_pq());
}

void put_behind(const Mixing& mixing, Readings& readings) {
  const Mixer mix(mixing);
  for (Reading& row : readings.rows) row.level = mix(row.level);
  std::erase_if(readings.rows, [](const Reading& row) { return !is_within_ramp(row.level); });
  for (Reading& row : readings.rows) row.level = clamped(row.level);
  for (Rgb& level : readings.chart) level = clamped(mix(level));
  readings.is_behind_matrix = true;
  readings.gamut = mixing.gamut;
}

std::optional<double> fraction_at_work(const Mixing& mixing, const Readings& readings) {
  if (!mixing.gamut || !readings.has_chromaticity || readings.rows.empty()) return std::nullopt;
  const Xyz white = std::ranges::max(readings.rows, {}, [](const Reading& row) { return row.xyz[1]; }).xyz;
  const Matrix with = rgb_matrix(*mixing.gamut, chromaticity(white));
  const Matrix without = multiply(with, invert(mixing.rows));
  double from_with = 0;
  double from_without = 0;
  for (const Reading& row : readings.rows) {
    if (std::ranges::count(row.level, 0.0) != 2 || std::ranges::max(row.level) < 0.9) continue;
    // A primary that is out of reach is clipped, and so looks much the same either way.
    if (std::ranges::min(multiply(mixing.rows, row.level)) < -0.01) continue;
    from_with += xy_distance(chromaticity(row.xyz), chromaticity(multiply(with, row.level)));
    from_without += xy_distance(chromaticity(row.xyz), chromaticity(multiply(without, row.level)));
  }
  // Meters differ by some thousandths in x, y, so this is no sign that anything is amiss.
  return from_with > 0.02 ? std::optional(from_without / (from_with + from_without)) : std::nullopt;
}

double colours_apart(const DisplayModel& display, const Readings& pass) {
  const DisplayModel expected = with_ramp(display, pass.loaded.value_or(Ramp{}));
  const Xyz white = expected.light(kGreys);
  // The brightness may have changed between the passes, and so may the units.
  const std::optional<double> gain = median_gain(expected.light, pass.rows, 0.1 * white[1], is_grey);
  if (!gain) return 0;
  std::vector<double> greys;
  std::vector<double> colours;
  for (const Reading& row : pass.rows) {
    const double error = delta_e(expected.light(row.level), scaled(row.xyz, *gain), white);
    const double highest = std::ranges::max(row.level);
    if (is_grey(row.level)) greys.push_back(error);
    if (highest > 0.7 && std::ranges::min(row.level) < 0.5 * highest) colours.push_back(error);
  }
  return colours.empty() ? 0 : mean(colours) - median(greys);
}

DisplayModel without_matrix(const DisplayModel& described, const Matrix& matrix) {
  const Matrix mix = mixing_by_windows(matrix).rows;
  const Matrix undo = invert(mix);
  const Rgb white = multiply(mix, Rgb{1, 1, 1});
  if (!(std::ranges::min(white) > 0.05 && dot(undo[0], undo[0]) + dot(undo[1], undo[1]) < 1e4)) {
    throw Error("the matrix cannot be undone, so the display behind it is unknown",
                "Start from readings, or from a profile without a matrix", "tag MHC2");
  }
  const GreyAxis axis(described);
  DisplayModel display = described;
  display.light = [mix, white, black = axis.black(), primaries = multiply(axis.primaries(), undo),
                   response = axis.response(), decode = Curve::srgb(),
                   encode = Curve::srgb().inverse()](const Rgb& level) {
    Rgb linear{};
    for (std::size_t c = 0; c < 3; ++c) {
      // The grey that sends this level tells its light. Above white's, light is as Windows takes it to be.
      const double fraction = decode(level[c]) / white[c];
      const double grey = encode(std::clamp(fraction, 0.0, 1.0));
      linear[c] = dot(mix[c], each_of(response, {grey, grey, grey})) * std::max(fraction, 1.0);
    }
    return plus(black, multiply(primaries, linear));
  };
  return display;
}

}  // namespace color::detail
