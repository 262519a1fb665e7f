#include "report/charts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "base/errors.hpp"
#include "color/report.hpp"
#include "colorimetry/spaces.hpp"
#include "model/statistics.hpp"
#include "signal/encoding.hpp"
#include "verdict/judge.hpp"

namespace color {
namespace detail {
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
Series along_greys(std::string name, Pen pen, const DisplayState& state, const Value& value) {
  Series series{std::move(name), pen};
  for (const GreyLevel& grey : state.verification.greys) series.points.push_back({grey.level, value(grey)});
  return series;
}

Pen pen_of(const DisplayState& state, DisplayStates states) {
  return &state == states.data() ? Pen::kRed : Pen::kBlue;
}

template <class Value>
void add_each(Chart& chart, DisplayStates states, const Value& value) {
  for (const DisplayState& state : states)
    chart.series.push_back(along_greys(state.name, pen_of(state, states), state, value));
}

// For a logarithmic axis. Below 0.001 cd/m2, the limit of meters, no point is drawn.
double log_of_light(double luminance) { return luminance >= 1e-3 ? std::log10(luminance) : NAN; }

// The readings that were fitted, ascending.
std::vector<Reading> shown_readings(const Fit& fit, bool greys_only) {
  std::vector<Reading> shown = fit.model.evidence->readings.rows;
  if (greys_only) std::erase_if(shown, [](const Reading& row) { return !is_grey(row.level); });
  std::ranges::sort(shown, {}, &Reading::level);
  return shown;
}

// The y axis of a fit's charts: L*, or luminance for a photometer's readings.
class FitAxis {
 public:
  explicit FitAxis(const DisplayModel& model)
      : white_(model.light({1, 1, 1})),
        light_(model.luminance_scale, white_),
        is_light_(!model.has_chromaticity) {}

  double operator()(const Xyz& colour) const {
    return is_light_ ? colour[1] * light_.factor : 116 * lab_root(colour[1] / white_[1]) - 16;
  }
  [[nodiscard]] std::string label(std::string_view quantity = {}) const {
    const std::string_view own = is_light_ ? "Luminance" : "Lightness";
    return fmt::format("{} ({})", quantity.empty() ? own : quantity, is_light_ ? light_.name : "L*");
  }

 private:
  Xyz white_;
  LightUnit light_;
  bool is_light_;
};

XY point_of(Chromaticity colour) { return {colour.x, colour.y}; }

Series triangle_of(std::string name, Pen pen, const Primaries& corners) {
  const auto& [red, green, blue] = corners;
  return {std::move(name), pen, {point_of(red), point_of(green), point_of(blue), point_of(red)}};
}

Chart ramp_chart(const Ramp& ramp) {
  Chart chart{"Curves", "Input", "Output",
              "What the gamma table sends to the display for each value in the picture."};
  chart.series.push_back({"identity", Pen::kGuide, {{0, 0}, {1, 1}}});
  for (std::size_t c = 0; c < 3; ++c)
    chart.series.push_back(sampled(kChannelNames[c], kChannelPens[c], ramp[c]));
  return chart;
}

Chart departure_chart(const Ramp& ramp, int bits) {
  Chart chart{"Departure from identity", "Input", fmt::format("Output \u2212 input ({}-bit codes)", bits),
              "Below zero, the table dims that channel."};
  chart.high.y = 1;
  for (std::size_t c = 0; c < 3; ++c) {
    chart.series.push_back(sampled(kChannelNames[c], kChannelPens[c],
                                   [&](double x) { return ((1 << bits) - 1) * (ramp[c](x) - x); }));
  }
  return chart;
}

Chart response_chart(const Fit& fit) {
  const FitAxis axis(fit.model);
  Chart chart{"Readings and fitted models", "Grey level", axis.label(),
              "The grey readings, and each form of curve fitted to all patches."};
  Series measured{"readings", Pen::kInk, {}, true};
  for (const Reading& row : shown_readings(fit, true))
    measured.points.push_back({row.level[0], axis(row.xyz)});
  chart.series.push_back(std::move(measured));
  for (std::size_t k = 0; k < fit.candidates.size(); ++k) {
    const Candidate& candidate = fit.candidates[k];
    chart.series.push_back(sampled(name_of(candidate.kind), kModelPens[k % 4], [&](double x) {
      return axis(candidate.model.light({x, x, x}));
    }));
  }
  return chart;
}

Chart residual_chart(const Fit& fit) {
  const FitAxis axis(fit.model);
  const bool enough_greys = shown_readings(fit, true).size() >= 9;
  Chart chart{"Residuals", enough_greys ? "Grey level" : "Mean level", axis.label("Reading \u2212 model"),
              "A model that suits the display scatters about zero; a wave shows the wrong form of curve."};
  const std::vector<Reading> shown = shown_readings(fit, enough_greys);
  for (std::size_t k = 0; k < fit.candidates.size(); ++k) {
    Series& series = chart.series.emplace_back(
        Series{std::string(name_of(fit.candidates[k].kind)), kModelPens[k % 4], {}, true});
    for (const Reading& row : shown) {
      series.points.push_back({(row.level[0] + row.level[1] + row.level[2]) / 3,
                               axis(row.xyz) - axis(fit.candidates[k].model.light(row.level))});
    }
  }
  return chart;
}

Chart grey_error_chart(DisplayStates states) {
  Chart chart{"Grey error", "Grey level", fmt::format("{} from the target", states.front().unit()),
              "How far each grey is from its target. About 1 is just visible."};
  chart.high.y = 1;
  add_each(chart, states, grey_error_of);
  return chart;
}

Chart gamma_chart(DisplayStates states) {
  Chart chart{"Effective gamma", "Grey level", "Gamma",
              "log(light above black) / log(level). A power law is a flat line."};
  const Series target = along_greys("target", Pen::kGuide, states.back(),
                                    [](const GreyLevel& grey) { return grey.wanted_gamma.value_or(NAN); });
  // The axis spans at least 0.4, so that invisible errors do not look large.
  const double middle = target.points[target.points.size() / 2].y;
  chart.low.y = std::isfinite(middle) ? middle - 0.2 : 2;
  chart.high.y = chart.low.y + 0.4;
  chart.series.push_back(target);
  add_each(chart, states, [](const GreyLevel& grey) { return grey.gamma.value_or(NAN); });
  return chart;
}

Chart luminance_chart(DisplayStates states) {
  const bool is_pq = states.back().is_pq();
  Chart chart{"Luminance", is_pq ? "PQ signal" : "Grey level",
              fmt::format("Luminance ({})", LightUnit(states.back(), states).name),
              is_pq ? "The target is ST 2084, up to the display's peak." : "The light of each grey."};
  chart.log_y = is_pq;
  const auto add = [&](std::string name, Pen pen, const DisplayState& state, Xyz GreyLevel::*colour) {
    const double factor = LightUnit(state, states).factor;
    chart.series.push_back(along_greys(std::move(name), pen, state, [&](const GreyLevel& grey) {
      const double light = (grey.*colour)[1] * factor;
      return is_pq ? log_of_light(light) : light;
    }));
  };
  add("target", Pen::kGuide, states.back(), &GreyLevel::wanted);
  for (const DisplayState& state : states)
    add(state.name, pen_of(state, states), state, &GreyLevel::measured);
  return chart;
}

// A grey's excess of one linear sRGB channel over the target, in per cent, at equal luminance.
double excess_of(const GreyLevel& grey, std::size_t channel, const Xyz& white) {
  // Noise swamps the colour of darker greys, and a very warm white has too little blue to divide by.
  constexpr double kDarkest = 0.002;
  constexpr double kLeastShare = 0.05;
  const double wanted = to_linear_srgb(grey.wanted)[channel] / grey.wanted[1];
  if (std::min(grey.measured[1], grey.wanted[1]) < kDarkest * white[1] || wanted < kLeastShare) return NAN;
  return 100 * (to_linear_srgb(grey.measured)[channel] / grey.measured[1] / wanted - 1);
}

// One for each state, all on one scale.
std::vector<Chart> balance_charts(DisplayStates states) {
  std::vector<Chart> charts;
  double low = -4;
  double high = 4;
  for (const DisplayState& state : states) {
    if (!state.figures().white) continue;
    Chart& chart = charts.emplace_back(
        Chart{states.size() > 1 ? "Grey balance " + state.name : "Grey balance", "Grey level", "Excess (%)",
              "How much too red, green or blue each grey is. A neutral grey has all three at zero."});
    for (std::size_t c = 0; c < 3; ++c) {
      chart.series.push_back(
          along_greys(std::string(kChannelNames[c]), kChannelPens[c], state,
                      [&](const GreyLevel& grey) { return excess_of(grey, c, state.white()); }));
      for (const XY point : chart.series.back().points) {
        low = std::fmin(low, point.y);
        high = std::fmax(high, point.y);
      }
    }
  }
  for (Chart& chart : charts) {
    chart.low.y = low;
    chart.high.y = high;
  }
  return charts;
}

// Draws each bound over its greys, or as a mark at a single grey.
Chart with_limits(Chart chart, Figure figure, const std::vector<LimitResult>& limits) {
  const bool is_signed = figure == Figure::kContrastResponse || figure == Figure::kLightError;
  std::string name = "limit";
  for (const LimitResult& each : limits) {
    const Limit& limit = each.limit;
    if (limit.figure != figure) continue;
    const std::optional<double> lower = is_signed && limit.max ? std::optional(-*limit.max) : limit.min;
    for (const auto [first, last] : limit.greys.empty() ? std::vector{GreyRange{}} : limit.greys) {
      for (const std::optional<double>& bound : {lower, limit.max}) {
        if (bound)
          chart.series.push_back({std::exchange(name, ""),
                                  Pen::kAmber,
                                  {{first / 255.0, *bound}, {last / 255.0, *bound}},
                                  first == last});
      }
    }
  }
  return chart;
}

}  // namespace

std::vector<Chart> ramp_charts(const Calibration& calibration) {
  return {ramp_chart(calibration.ramp),
          departure_chart(calibration.ramp, encoding_of(signal_of(calibration)).bits)};
}

std::vector<Chart> fit_charts(const Fit& fit) {
  if (!fit.model.evidence) throw Error("this fit holds no readings to plot", "Give one that fit() made");
  return {response_chart(fit), residual_chart(fit)};
}

std::vector<Chart> grey_charts(DisplayStates states, const std::vector<LimitResult>& limits) {
  std::vector<Chart> charts;
  const auto add = [&](Figure figure, Chart chart) {
    charts.push_back(with_limits(std::move(chart), figure, limits));
  };
  const auto has_limit = [&](Figure figure) {
    return std::ranges::any_of(
        limits, [&](const LimitResult& each) { return each.limit.figure == figure && each.value; });
  };
  const auto add_own = [&](Figure figure, std::string title, std::string unit, std::string caption) {
    Chart chart{std::move(title), "Grey level", std::move(unit), std::move(caption)};
    add_each(chart, states, [&](const GreyLevel& grey) {
      return grey.level > 0 ? figure_at(figure, grey).value_or(NAN) : NAN;
    });
    if (figure == Figure::kContrastResponse) std::tie(chart.low.y, chart.high.y) = std::pair(-10, 10);
    add(figure, std::move(chart));
  };
  if (states.back().verification.max_contrast_error)
    add_own(Figure::kContrastResponse, "Contrast response", "Error (%)",
            "How far the contrast of the step that ends at each grey is from the target's.");
  add(Figure::kDeltaEMax, grey_error_chart(states));
  if (has_limit(Figure::kLightError))
    add_own(Figure::kLightError, "Light error", "Error (%)",
            "How far each grey's light is from the wanted light.");
  if (has_limit(Figure::kXy))
    add_own(Figure::kXy, "Error in x or y", "Distance",
            "The larger of each grey's distances in x and in y from the target's white.");
  if (has_limit(Figure::kUv))
    add_own(Figure::kUv, "Tint", "Distance in u'v'",
            "How far each grey's colour is from the display's own white.");
  for (Chart& chart : balance_charts(states)) charts.push_back(std::move(chart));
  if (!states.back().is_pq() || has_limit(Figure::kGamma)) add(Figure::kGamma, gamma_chart(states));
  charts.push_back(luminance_chart(states));
  return charts;
}

Chart hdr_chart(const Calibration& calibration) {
  Chart chart{"Light in HDR", "PQ signal", "Luminance (cd/m\u00B2)",
              "What the tables make of greys, on a display that follows ST 2084 up to its peak."};
  chart.log_y = true;
  const double peak = calibration.hdr.value_or(HdrDisplay{}).peak.value_or(HUGE_VAL);
  chart.series.push_back(sampled("PQ", Pen::kGuide, [](double x) { return log_of_light(pq_luminance(x)); }));
  chart.series.push_back(sampled("with the tables", Pen::kBlue, [&](double x) {
    return log_of_light(std::min(pq_luminance(calibration.ramp[1](x)), peak));
  }));
  return chart;
}

Chart gamut_chart(DisplayStates states, const std::optional<Primaries>& aim) {
  Chart chart{"Primaries", "CIE 1931 x", "CIE 1931 y",
              "The display's gamut. A gamma table moves white, but only a matrix moves the primaries."};
  chart.high = {1, 1};
  chart.square = true;
  // The CIE 1931 observer's spectral locus, from 380 to 700 nm.
  chart.series.push_back(
      {"", Pen::kGuide, {{0.1741, 0.0050}, {0.1644, 0.0109}, {0.1440, 0.0297}, {0.1241, 0.0578},
                         {0.0913, 0.1327}, {0.0454, 0.2950}, {0.0235, 0.4127}, {0.0082, 0.5384},
                         {0.0039, 0.6548}, {0.0139, 0.7502}, {0.0389, 0.8120}, {0.0743, 0.8338},
                         {0.1142, 0.8262}, {0.1547, 0.8059}, {0.2296, 0.7543}, {0.3016, 0.6923},
                         {0.3731, 0.6245}, {0.4441, 0.5547}, {0.5125, 0.4866}, {0.6270, 0.3725},
                         {0.7347, 0.2653}, {0.1741, 0.0050}}});
  chart.series.push_back(triangle_of("sRGB", Pen::kGuide, gamut_primaries(Gamut::kSrgb).value()));
  chart.series.push_back(triangle_of("P3", Pen::kAmber, gamut_primaries(Gamut::kP3).value()));
  for (const DisplayState& state : states) {
    const std::optional<Primaries>& primaries = state.figures().primaries;
    if (!primaries) continue;
    chart.series.push_back(
        triangle_of(states.size() > 1 ? state.name : "display", pen_of(state, states), *primaries));
  }
  if (aim) chart.series.push_back(triangle_of("aimed at with the matrix", Pen::kGreen, *aim));
  chart.series.push_back({"D65", Pen::kAmber, {point_of(kD65)}, true});
  chart.series.push_back({"white", Pen::kInk, {point_of(chromaticity(states.back().white()))}, true});
  return chart;
}

}  // namespace detail

std::string plot(const Calibration& calibration) {
  return detail::image_of(detail::ramp_charts(calibration));
}

std::string plot(const Fit& fit) { return detail::image_of(detail::fit_charts(fit)); }

}  // namespace color
