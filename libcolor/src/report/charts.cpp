#include "report/charts.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "colorimetry/spaces.hpp"
#include "display/gamut.hpp"
#include "display/statistics.hpp"

namespace color::detail {
namespace {

constexpr std::array kChannelPens{Pen::kRed, Pen::kGreen, Pen::kBlue};
constexpr std::array kModelPens{Pen::kAmber, Pen::kGreen, Pen::kBlue, Pen::kRed};

template <class Function>
Series sampled(std::string_view name, Pen pen, const Function& function) {
  Series series{std::string(name), pen};
  for (int i = 0; i <= 255; ++i) series.points.push_back({i / 255.0, function(i / 255.0)});
  return series;
}

template <class Value>
Series along_greys(std::string name, Pen pen, const Verification& verification, const Value& value) {
  Series series{std::move(name), pen};
  for (const GreyLevel& grey : verification.greys) series.points.push_back({grey.level, value(grey)});
  return series;
}

// The readings that were fitted, ascending.
std::vector<Reading> shown_readings(const Fit& fit, bool greys_only) {
  std::vector<Reading> shown = fit.model.evidence->readings.rows;
  if (greys_only) std::erase_if(shown, [](const Reading& row) { return !is_grey(row.level); });
  std::ranges::sort(shown, {}, &Reading::level);
  return shown;
}

double lightness(double luminance, double white) { return 116 * lab_root(luminance / white) - 16; }

XY point_of(Chromaticity colour) { return {colour.x, colour.y}; }

}  // namespace

Verification greys_of(const DisplayModel& display, const Target& target) {
  DisplayModel greys = display;
  greys.has_primaries = false;
  return verify(simulate_readings(greys), target);
}

Chart ramp_chart(const Ramp& ramp) {
  Chart chart{"Curves", "Input", "Output",
              "What the gamma table sends to the display for each value in the picture."};
  chart.series.push_back({"identity", Pen::kGuide, {{0, 0}, {1, 1}}});
  for (std::size_t c = 0; c < 3; ++c)
    chart.series.push_back(sampled(kChannelNames[c], kChannelPens[c], ramp[c]));
  return chart;
}

Chart departure_chart(const Ramp& ramp) {
  Chart chart{"Departure from identity", "Input", "Output less input (8-bit codes)",
              "Below zero, the table dims that channel."};
  chart.high.y = 1;
  for (std::size_t c = 0; c < 3; ++c) {
    chart.series.push_back(
        sampled(kChannelNames[c], kChannelPens[c], [&](double x) { return 255 * (ramp[c](x) - x); }));
  }
  return chart;
}

Chart response_chart(const Fit& fit) {
  Chart chart{"Readings and fitted models", "Grey level", "Lightness (L*)",
              "The grey readings, and each form of curve fitted to all patches."};
  const double white = fit.model.light({1, 1, 1})[1];
  Series measured{"readings", Pen::kInk, {}, true};
  for (const Reading& row : shown_readings(fit, true))
    measured.points.push_back({row.level[0], lightness(row.xyz[1], white)});
  chart.series.push_back(std::move(measured));
  for (std::size_t k = 0; k < fit.candidates.size(); ++k) {
    const Candidate& candidate = fit.candidates[k];
    chart.series.push_back(sampled(name_of(candidate.kind), kModelPens[k % 4], [&](double x) {
      return lightness(candidate.model.light({x, x, x})[1], white);
    }));
  }
  return chart;
}

Chart residual_chart(const Fit& fit) {
  const bool enough_greys = shown_readings(fit, true).size() >= 9;
  Chart chart{"Residuals", enough_greys ? "Grey level" : "Mean level", "Reading less model (L*)",
              "A model that suits the display scatters about zero; a wave shows the wrong form of curve."};
  const double white = fit.model.light({1, 1, 1})[1];
  const std::vector<Reading> shown = shown_readings(fit, enough_greys);
  for (std::size_t k = 0; k < fit.candidates.size(); ++k) {
    Series& series = chart.series.emplace_back(
        Series{std::string(name_of(fit.candidates[k].kind)), kModelPens[k % 4], {}, true});
    for (const Reading& row : shown) {
      series.points.push_back(
          {(row.level[0] + row.level[1] + row.level[2]) / 3,
           lightness(row.xyz[1], white) - lightness(fit.candidates[k].model.light(row.level)[1], white)});
    }
  }
  return chart;
}

Chart gamma_chart(const Verification& before, const std::optional<Verification>& after) {
  Chart chart{"Effective gamma", "Grey level", "Gamma",
              "log(light above black) / log(level); a power law is a flat line."};
  chart.low.y = 2;
  chart.high.y = 2.4;
  const auto gamma = [](const GreyLevel& grey) { return grey.gamma.value_or(NAN); };
  chart.series.push_back(along_greys("target", Pen::kGuide, before,
                                     [](const GreyLevel& grey) { return grey.wanted_gamma.value_or(NAN); }));
  chart.series.push_back(along_greys(after ? "before" : "display", Pen::kRed, before, gamma));
  if (after) chart.series.push_back(along_greys("after, predicted", Pen::kBlue, *after, gamma));
  return chart;
}

Chart grey_error_chart(const Verification& before, const std::optional<Verification>& after) {
  Chart chart{"Grey error", "Grey level",
              before.error_itp ? "dE ITP from the target" : "dE2000 from the target",
              after ? "About 1 is just visible. The curves are the model's, without the scatter of the "
                      "readings: measure again to confirm them."
                    : "About 1 is just visible."};
  chart.high.y = 1;
  const auto error = [](const GreyLevel& grey) { return grey.delta_e_itp.value_or(grey.delta_e); };
  chart.series.push_back(along_greys(after ? "before" : "display", Pen::kRed, before, error));
  if (after) chart.series.push_back(along_greys("after, predicted", Pen::kBlue, *after, error));
  return chart;
}

Chart hdr_chart(const Calibration& calibration) {
  Chart chart{"Light in HDR", "PQ signal", "Luminance (cd/m\u00B2)",
              calibration.measured
                  ? "Greys beside ST 2084, which the display can follow only up to its peak."
                  : "What the tables make of greys, on a display that follows ST 2084 up to its peak."};
  chart.log_y = true;
  const auto add = [&](std::string_view name, Pen pen, const auto& light) {
    chart.series.push_back(
        sampled(name, pen, [&](double x) { return light(x) >= 1e-3 ? std::log10(light(x)) : NAN; }));
  };
  add("PQ", Pen::kGuide, pq_luminance);
  if (const auto& measured = calibration.measured) {
    const auto greys = [](const DisplayModel& display) {
      return [display](double x) {
        return display.light({x, x, x})[1] * display.luminance_scale.value_or(1);
      };
    };
    add("before", Pen::kRed, greys(*measured));
    add("after, predicted", Pen::kBlue, greys(with_ramp(*measured, calibration.ramp)));
  } else {
    const double peak = calibration.hdr.value_or(HdrDisplay{}).peak.value_or(HUGE_VAL);
    add("with the tables", Pen::kBlue,
        [&](double x) { return std::min(pq_luminance(calibration.ramp[1](x)), peak); });
  }
  return chart;
}

Chart gamut_chart(const DisplayModel& display, const Calibration& calibration) {
  Chart chart{"Primaries", "CIE 1931 x", "CIE 1931 y",
              "The display's gamut beside sRGB's. A gamma table moves white, but not the primaries."};
  chart.high = {1, 1};
  chart.square = true;
  // The CIE 1931 observer's spectral locus, from 380 to 700 nm.
  chart.series.push_back(
      {"spectrum", Pen::kGuide, {{0.1741, 0.0050}, {0.1644, 0.0109}, {0.1440, 0.0297}, {0.1241, 0.0578},
                                 {0.0913, 0.1327}, {0.0454, 0.2950}, {0.0235, 0.4127}, {0.0082, 0.5384},
                                 {0.0039, 0.6548}, {0.0139, 0.7502}, {0.0389, 0.8120}, {0.0743, 0.8338},
                                 {0.1142, 0.8262}, {0.1547, 0.8059}, {0.2296, 0.7543}, {0.3016, 0.6923},
                                 {0.3731, 0.6245}, {0.4441, 0.5547}, {0.5125, 0.4866}, {0.6270, 0.3725},
                                 {0.7347, 0.2653}, {0.1741, 0.0050}}});
  chart.series.push_back({"sRGB", Pen::kBlue, {{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}, {0.64, 0.33}}});
  const auto add = [&](std::string name, Pen pen, const DisplayModel& shown) {
    const auto [red, green, blue] = primaries_of(shown);
    chart.series.push_back(
        {std::move(name), pen, {point_of(red), point_of(green), point_of(blue), point_of(red)}});
  };
  add("display", Pen::kRed, display);
  if (calibration.matrix && calibration.display)
    add("aimed at with the matrix", Pen::kGreen, *calibration.display);
  chart.series.push_back({"D65", Pen::kAmber, {point_of(kD65)}, true});
  chart.series.push_back({"its white", Pen::kInk, {point_of(chromaticity(display.light({1, 1, 1})))}, true});
  return chart;
}

}  // namespace color::detail
