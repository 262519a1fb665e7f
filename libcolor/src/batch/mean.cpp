#include "batch/mean.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/file.hpp"
#include "formats/format.hpp"
#include "signal/target.hpp"

namespace color::detail {
namespace {

// 4081 points: every 8-bit code is a point, at about 12-bit resolution.
constexpr std::size_t kMeanPoints = 16 * 255 + 1;
constexpr double kMeanUnit = 1 << 24;

std::int64_t in_units(double value) { return std::llround(value * kMeanUnit); }

}  // namespace

void MeanRamp::add(std::size_t index, const Calibration& calibration, const PanelFigures& figures) {
  static const Grid grid = Grid::even(kMeanPoints);
  sums_.resize(3 * kMeanPoints);
  std::vector<float> heights(kMeanPoints);
  for (std::size_t c = 0; c < 3; ++c) {
    resample(calibration.ramp[c], grid, heights);
    for (std::size_t i = 0; i < kMeanPoints; ++i) sums_[c * kMeanPoints + i] += in_units(heights[i]);
  }
  if (!members_.empty()) {
    const Signal known = signal_of(like_);
    const Signal signal = signal_of(calibration);
    curves_differ_ |= describe_curve(known) != describe_curve(signal);
    signals_clash_ |= known.is_pq() != signal.is_pq() ||
                      (known.video_levels == true) != (signal.video_levels == true) ||
                      like_.marked_video_levels != calibration.marked_video_levels;
  }
  signals_clash_ |= calibration.matrix.has_value();
  if (members_.empty() || index < first_) {
    first_ = index;
    like_ = {.settings = calibration.target ? describe_as_typed(*calibration.target) : "",
             .video_levels = calibration.video_levels,
             .marked_video_levels = calibration.marked_video_levels,
             .hdr = calibration.hdr,
             .signal = calibration.signal};
  }
  members_.push_back(index);
  own_errors_ += in_units(figures.error_after.value_or(0));
  cost_.own_worst = std::max(cost_.own_worst, figures.error_after.value_or(0));
}

Calibration MeanRamp::calibration() const {
  if (signals_clash_) {
    throw Error("the ramps have no mean: they are for different signals, or go with a colour matrix",
                fmt::format("Give {} ramps of one kind", option("mean")));
  }
  Calibration mean = like_;
  mean.source = "the mean of " + counted(members_.size(), "panel");
  if (curves_differ_ && !signal_of(mean).is_pq()) mean.signal = {.video_levels = mean.signal.video_levels};
  std::vector<float> heights(kMeanPoints);
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < kMeanPoints; ++i)
      heights[i] = static_cast<float>(static_cast<double>(sums_[c * kMeanPoints + i]) / kMeanUnit /
                                      static_cast<double>(members_.size()));
    mean.ramp[c] = Curve::table(heights);
  }
  return mean;
}

void MeanRamp::add_trial(const PanelFigures& figures, bool is_rejected) {
  errors_ += in_units(figures.error_after.value_or(0));
  cost_.worst = std::max(cost_.worst, figures.error_after.value_or(0));
  cost_.rejected += is_rejected ? 1U : 0U;
}

MeanCost MeanRamp::cost() const {
  MeanCost cost = cost_;
  const double divisor = kMeanUnit * static_cast<double>(members_.size());
  cost.own_error = static_cast<double>(own_errors_) / divisor;
  cost.error = static_cast<double>(errors_) / divisor;
  return cost;
}

std::filesystem::path mean_path(const Batch& batch, const BatchRecipe& recipe) {
  if (batch.recipes.size() == 1 || recipe.name.empty()) return batch.mean;
  std::string name = to_utf8(batch.mean.filename());
  return batch.mean.parent_path() /
         from_utf8(name.insert(std::min(name.find('.', 1), name.size()), "." + recipe.name));
}

WriteOptions mean_output(const Batch& batch) {
  const std::optional<std::string> format = format_for(batch.mean);
  if (!format) {
    throw OptionError(
        fmt::format("{}: the name \"{}\" does not tell the format", option("mean"), to_utf8(batch.mean)),
        "Give it an extension such as .mem or .csv");
  }
  for (const BatchOutput& output : batch.outputs) {
    if (same_word(output.options.format, *format) && !output.options.bare) return output.options;
  }
  const WriteOptions& first = batch.outputs.front().options;
  WriteOptions options{.format = *format, .bits = first.bits};
  const Shape& shape = rules_for(options).shape;
  if (first.points >= shape.least_points && first.points <= shape.most_points) options.points = first.points;
  return options;
}

}  // namespace color::detail
