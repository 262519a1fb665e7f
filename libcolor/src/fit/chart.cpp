// The patches that a calibration needs most. docs/performance.md compares this design with others.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/cgats.hpp"
#include "base/errors.hpp"
#include "color/chart.hpp"
#include "colorimetry/spaces.hpp"
#include "fit/like.hpp"
#include "fit/patches.hpp"
#include "model/statistics.hpp"
#include "model/tuning.hpp"
#include "signal/encoding.hpp"
#include "verdict/chart.hpp"

namespace color {
namespace detail {
namespace {

// Past this, more patches near grey would only repeat levels.
constexpr std::size_t kMostPatches = 240;

// Greys crowd toward black, where toes and dead zones lie.
constexpr double kCrowding = 1.25;

int top_code(const ChartOptions& options) {
  if (options.bits == 0) return encoding_of(options.tone).top_code();
  if (options.bits < 8 || options.bits > 16)
    throw OptionError("a chart's codes have 8 to 16 bits", "Change " + option("bits"));
  return (1 << options.bits) - 1;
}

// HDR displays level off between 400 and 2000 cd/m2, which is a signal of 0.65 to 0.83. Above that a few
// greys are enough to show the plateau.
double hdr_level(double fraction) {
  static const Curve spacing = Curve::points({0, 0.52, 0.92, 1}, {0, 0.55, 0.83, 1});
  return spacing(fraction);
}

// The known unit gives the shape, so the greys need only be evenly spread over its lightness. The primaries
// come after the sixth grey.
std::vector<Rgb> chart_like(const Fit& known, std::size_t count, std::size_t top) {
  require_fully_measured(known);
  const DisplayModel& display = known.model;
  std::vector<Rgb> patches;
  if (display.has_primaries && count >= 9) patches.assign(kChannels.begin(), kChannels.end());
  const std::size_t steps = count - patches.size() - 1;
  const auto light = [&](std::size_t code) {
    return display.light(scaled(kGreys, static_cast<double>(code) / static_cast<double>(top)))[1] -
           display.light({})[1];
  };
  for (std::size_t i = 0, code = 0; i < steps; ++i, ++code) {
    const double fraction = static_cast<double>(i) / static_cast<double>(steps);
    const double wanted = std::pow(fraction, 1 / kTuning.like_spacing) * light(top);
    while (code + steps - i < top && light(code) < wanted) ++code;
    patches.push_back(scaled(kGreys, static_cast<double>(code) / static_cast<double>(top)));
  }
  patches.push_back(kGreys);
  return patches;
}

// After the colours of a verification: each primary at two more levels, then the whole cube. Half of those
// lie on its faces, where a channel is off or full, since a gamut's edge is found there.
std::vector<Rgb> filling_colours(std::size_t count, bool is_hdr) {
  std::vector<Rgb> colours = gamut_colours(std::min(count, kMostColours));
  for (std::size_t i = 0; colours.size() < count && i < 6; ++i)
    colours.push_back(scaled(kChannels[i % 3], i < 3 ? 0.75 : 0.25));
  for (std::size_t i = 0; colours.size() < count; ++i) {
    Rgb& level = colours.emplace_back(spread_colour(i));
    if (i % 4 == 1) *std::ranges::min_element(level) = 0;
    if (i % 4 == 3) *std::ranges::max_element(level) = 1;
  }
  // For PQ, up to 2000 cd/m2.
  for (Rgb& level : colours) level = scaled(level, is_hdr ? 0.83 : 1);
  return colours;
}

// Of a chart with colours: up to kMostColours of the first 78 patches, and five sixths of the rest.
std::size_t colours_among(std::size_t patches) {
  const std::size_t usual = ChartOptions{}.patches + kMostColours;
  if (patches <= usual) return std::min({kMostColours, patches / 12 * 3, patches - kFewestPatches});
  return patches - std::min(usual - kMostColours + (patches - usual) / 6, kMostPatches);
}

std::vector<Rgb> calibration_chart(const ChartOptions& options) {
  if (const std::size_t fewest = options.like ? kFewestLikeGreys : kFewestPatches; options.patches < fewest)
    throw Error(fmt::format("{} patches are too few for a chart", options.patches),
                fmt::format("Allow {} or more", fewest));
  const bool is_hdr = options.tone.kind == Tone::Kind::kPq;
  if (options.colours && options.like)
    throw OptionError(fmt::format("{} is not for {}", option("gamut"), option("like")), "Leave it out");
  const std::size_t colours = options.colours ? colours_among(options.patches) : 0;
  const std::size_t count = std::min(options.patches - colours, kMostPatches);
  if (options.like && is_hdr) throw OptionError(option("like") + " is for SDR", "Leave it out");
  if (options.like) return chart_like(*options.like, count, static_cast<std::size_t>(top_code(options)));
  const std::size_t whites =
      std::max(std::clamp<std::size_t>(count / 12, 2, 8), std::min(colours / 25, count / 4));
  // The primaries near half drive show how they change colour toward black.
  const std::size_t half_drives = count >= 60 && !is_hdr ? 1 : 0;
  const std::size_t near_greys = (count < 24 ? 0 : std::clamp<std::size_t>(count / 20, 2, 8)) - half_drives;
  const std::size_t blacks = count < 40 ? 1 : 2;
  const std::size_t steps = count - whites - blacks - 3 * (1 + half_drives + near_greys) + 1;

  std::vector<Rgb> patches(blacks, Rgb{});
  for (std::size_t i = 1; i < steps; ++i) {
    const double fraction = static_cast<double>(i) / static_cast<double>(steps);
    patches.push_back(scaled(kGreys, is_hdr ? hdr_level(fraction) : std::pow(fraction, kCrowding)));
  }
  for (std::size_t c = 0; c < 3; ++c) {
    // An HDR display's primaries stay below its peak, and the colours near white pass it, to show how it
    // rolls off.
    patches.push_back(scaled(kChannels[c], is_hdr ? 0.58 : 1));
    if (half_drives > 0) patches.push_back(scaled(kChannels[c], 0.45));
    for (std::size_t i = 0; i < near_greys; ++i) {
      const double fraction = static_cast<double>(3 * i + 2 - c) / static_cast<double>(3 * near_greys);
      const double level = is_hdr ? 0.95 - 0.35 * fraction
                                  : 1 - 0.6 * static_cast<double>(i) / static_cast<double>(near_greys);
      // A new white lowers a channel or two by about this much.
      patches.push_back(scaled(minus(kGreys, scaled(kChannels[c], is_hdr ? 0.07 : 0.15)), level));
    }
  }
  std::ranges::copy(filling_colours(colours, is_hdr), std::back_inserter(patches));
  patches = interleaved(patches);
  const std::size_t others = patches.size();
  for (std::size_t i = whites; i-- > 0;)
    patches.insert(patches.begin() + static_cast<std::ptrdiff_t>(others * i / (whites - 1)), kGreys);
  for (Rgb& patch : patches) {
    for (double& level : patch) level = std::round(level * top_code(options)) / top_code(options);
  }
  return patches;
}

}  // namespace
}  // namespace detail

std::vector<Rgb> make_chart(const ChartOptions& options) {
  using namespace detail;
  if (!options.specification) return calibration_chart(options);
  std::vector<Rgb> needed = verification_chart(options.specification->limits,
                                               options.colours ? kMostColours : 0, top_code(options));
  if (options.patches == 0) return needed;
  std::vector<Rgb> chart = calibration_chart(options);
  // The last patch stays white, to show drift.
  for (const Rgb& level : needed) {
    if (std::ranges::count(chart, level) == 0) chart.insert(chart.end() - 1, level);
  }
  return chart;
}

std::string encode_chart(const ChartOptions& options, ChartFormat format) {
  using namespace detail;
  const std::vector<Rgb> chart = make_chart(options);
  if (format == ChartFormat::kCsv) {
    std::string text = "R,G,B,X,Y,Z\n";
    for (const Rgb& level : chart)
      text += fmt::format("{:.0f},,,\n", fmt::join(scaled(level, top_code(options)), ","));
    return text;
  }
  // A .ti1 also holds each patch's approximate XYZ, by which a wrong reading is noticed.
  const auto expected = [&](Rgb level) {
    for (double& value : level)
      value = options.tone.kind == Tone::Kind::kPq ? std::min(pq_luminance(value) / 1000, 1.0)
                                                   : Curve::srgb()(value);
    return scaled(multiply(srgb_matrix(), level), 100);
  };
  std::string rows;
  for (std::size_t number = 0; const Rgb& level : chart)
    rows += fmt::format("{} {:.5f} {:.4f}\n", ++number, fmt::join(scaled(level, 100), " "),
                        fmt::join(expected(level), " "));
  return fmt::format(
      "CTI1\n\nDESCRIPTOR \"Patches for a display's calibration\"\nORIGINATOR \"libcolor\"\n"
      "APPROX_WHITE_POINT \"{:.4f}\"\nCOLOR_REP \"RGB\"\n\n{}",
      fmt::join(expected(kGreys), " "), cgats_data("SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z", rows));
}

}  // namespace color
