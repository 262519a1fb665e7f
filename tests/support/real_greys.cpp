#include "support/real_greys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace test {
namespace {

double light_at(const std::vector<double>& greys, double level) {
  const std::size_t code = std::min<std::size_t>(static_cast<std::size_t>(255 * level), 254);
  return std::lerp(greys[code], greys[code + 1], 255 * level - static_cast<double>(code));
}

color::Readings readings_from(const std::vector<double>& greys, std::size_t step) {
  color::Readings readings{.has_chromaticity = false, .luminance_scale = 1};
  for (std::size_t code = 0; code < 256; code += step) {
    const double level = static_cast<double>(code) / 255;
    readings.rows.push_back({{level, level, level}, color::to_xyz(color::kD65, greys[code])});
  }
  return readings;
}

color::Ramp ramp_from(const std::vector<double>& greys, std::size_t step, const color::Target& target) {
  return color::calibrate(color::fit(readings_from(greys, step)).model, target);
}

// Straight lines through the greys, in light to the power of 1 / 2.2.
color::Curve baseline_from(const std::vector<double>& greys, std::size_t step) {
  std::vector<double> signals{0};
  std::vector<double> levels{0};
  for (std::size_t code = step; code < 256; code += step) {
    const double share = std::max(greys[code] - greys[0], 0.0) / (greys[255] - greys[0]);
    signals.push_back(std::max(std::pow(share, 1 / 2.2), signals.back() + 1e-9));
    levels.push_back(static_cast<double>(code) / 255);
  }
  return color::Curve::points(signals, levels);
}

// In L*, between the display's own black and white.
color::ErrorStats lightness_error(const std::vector<double>& greys, const color::Curve& curve) {
  const auto lightness = [&](double luminance) {
    const double y = luminance / greys[255];
    return y > 216 / 24389.0 ? 116 * std::cbrt(y) - 16 : 24389 / 27.0 * y;
  };
  color::ErrorStats error;
  for (int code = 0; code < 256; ++code) {
    const double wanted = std::lerp(greys[0], greys[255], std::pow(code / 255.0, 2.2));
    const double miss = std::abs(lightness(light_at(greys, curve(code / 255.0))) - lightness(wanted));
    error.mean += miss / 256;
    error.max = std::max(error.max, miss);
  }
  return error;
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

}  // namespace

std::vector<double> greys_in(const std::filesystem::path& path) {
  const color::Readings readings = color::read_readings(path);
  std::vector<double> greys;
  greys.reserve(readings.rows.size());
  for (const color::Reading& row : readings.rows)
    greys.push_back(row.xyz[1] * readings.luminance_scale.value_or(1));
  return greys;
}

double contrast_error(const std::vector<double>& greys, const color::Ramp& ramp, double ambient) {
  const auto shown = [&](double signal) { return light_at(greys, ramp[1](signal)) + ambient; };
  const auto wanted = [&](double signal) {
    return color::wanted_luminance({color::Tone::gsdf()}, signal, shown(0), shown(1));
  };
  double worst = 0;
  for (int step = 0; step < 17; ++step) {
    const auto contrast = [&](const auto& light) {
      return (light((step + 1) / 17.0) - light(step / 17.0)) /
             (light((step + 1) / 17.0) + light(step / 17.0));
    };
    worst = std::max(worst, std::abs(contrast(shown) / contrast(wanted) - 1));
  }
  return worst;
}

GreySurvey survey_greys(const std::vector<std::filesystem::path>& files) {
  GreySurvey survey;
  std::map<std::size_t, std::vector<double>> ours;
  std::map<std::size_t, std::vector<double>> theirs;
  for (const std::filesystem::path& path : files) {
    const std::vector<double> greys = greys_in(path);
    std::string faults;
    for (const std::size_t step : {15U, 5U, 1U}) {
      const color::Curve curve = ramp_from(greys, step, {})[1];
      const color::ErrorStats error = lightness_error(greys, curve);
      const color::ErrorStats baseline = lightness_error(greys, baseline_from(greys, step));
      ours[step].push_back(error.mean);
      theirs[step].push_back(baseline.mean);
      if (error.max > baseline.max + 1) faults += " worse than the baseline;";
      if (light_at(greys, curve(0)) > 1.1 * greys[0] + 0.01) faults += " black raised;";
      if (light_at(greys, curve(1)) < 0.99 * greys[255]) faults += " light lost;";
    }
    if (contrast_error(greys, ramp_from(greys, 1, {.tone = color::Tone::gsdf(), .ambient = 0.1}), 0.1) > 0.1)
      faults += " GSDF over 10%;";
    if (faults.empty()) continue;
    ++survey.faulty;
    survey.faults += fmt::format("{}:{}\n", path.filename().string(), faults);
  }
  survey.from_18 = median_of(ours[15]) / median_of(theirs[15]);
  survey.from_52 = median_of(ours[5]) / median_of(theirs[5]);
  return survey;
}

std::vector<LikeTrial> try_likes(const std::vector<std::filesystem::path>& files, bool same_model,
                                 std::size_t stride) {
  const auto model_of = [](const std::string& name) { return name.substr(0, name.rfind('-')); };
  std::vector<LikeTrial> trials;
  std::size_t pairs = 0;
  for (const std::filesystem::path& known : files) {
    std::shared_ptr<const color::Fit> like;
    for (const std::filesystem::path& unit : files) {
      LikeTrial trial{known.stem().string(), unit.stem().string()};
      if (known == unit || (model_of(trial.known) == model_of(trial.unit)) != same_model ||
          pairs++ % stride != 0)
        continue;
      if (!like) like = std::make_shared<color::Fit>(color::fit(color::read_readings(known)));
      const std::vector<double> greys = greys_in(unit);
      const color::Fit fit = color::fit(readings_from(greys, 51), {.like = like});
      trial.is_called_unlike = std::ranges::count(fit.findings, "unlike", &color::Finding::code) > 0;
      trial.like = lightness_error(greys, color::calibrate(fit.model, {})[1]).mean;
      trial.plain = lightness_error(greys, ramp_from(greys, 51, {})[1]).mean;
      trial.lines = lightness_error(greys, baseline_from(greys, 51)).mean;
      trials.push_back(trial);
    }
  }
  return trials;
}

}  // namespace test
