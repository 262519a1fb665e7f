
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/bytes.hpp"
#include "base/limits.hpp"
#include "output/rules.hpp"
#include "scanout/data.hpp"

namespace color {
namespace detail {
namespace {

double on_surface(double value, Surface surface) {
  if (surface == Surface::kFloat16) {
    value = std::clamp(value, -kLargestHalf, kLargestHalf);
    const double step = std::ldexp(1.0, std::max(value == 0 ? -14 : std::ilogb(value), -14) - 10);
    return std::nearbyint(value / step) * step;
  }
  const SurfaceCodes codes = codes_of(surface);
  return (std::clamp<double>(std::nearbyint(value * codes.steps + codes.zero), 0, codes.top) - codes.zero) /
         codes.steps;
}

// Up to four for each control point, in the way that leaves the fewest points sharing one.
Buckets buckets_for(std::span<const float> positions) {
  const std::size_t most = std::min<std::size_t>(4 * positions.size(), 1 << 16);
  Buckets best;
  std::size_t fewest = positions.size();
  for (int octaves = 0; octaves <= 10; ++octaves) {
    Buckets tried{std::ldexp(positions.back() - positions.front(), -octaves) - positions.front()};
    tried.first = std::bit_cast<std::int32_t>(positions.front() + tried.bias);
    while (tried.of(positions.back()) >= most) ++tried.shift;
    std::size_t sharing = 0;
    for (std::size_t i = 1; i < positions.size(); ++i)
      sharing += tried.of(positions[i - 1]) == tried.of(positions[i]) ? 1U : 0U;
    if (sharing >= fewest) continue;
    fewest = sharing;
    best = tried;
  }
  return best;
}

void fill_buckets(ScanoutData& data, std::size_t points) {
  const std::span positions(data.positions.data(), points);
  const Buckets buckets = data.buckets = buckets_for(positions);
  // The points in the bucket are those from `begin` up to `end`.
  for (std::size_t bucket = 0, end = 0; end < points; ++bucket) {
    const std::size_t begin = end;
    while (end < points && buckets.of(positions[end]) == bucket) ++end;
    const std::size_t segment = data.first_segments.emplace_back(std::max<std::size_t>(begin, 1) - 1);
    const std::size_t corner = end - 1;
    for (std::size_t c = 0; c < 3; ++c) {
      const std::vector<float>& lines = data.segments[c];
      data.corners[c].insert(data.corners[c].end(),
                             {end > begin + 1 ? std::numeric_limits<float>::quiet_NaN() : positions[corner],
                              lines[2 * corner], lines[2 * segment + 1], lines[2 * corner + 1]});
    }
  }
}

}  // namespace

OutputBits::OutputBits(const ScanoutOptions& options)
    : top_(std::ldexp(1.0, options.bits) - 1), truncates_(options.truncates) {
  if (options.bits < 0 || options.bits > 16)
    throw Error(fmt::format("{} bits is out of range", options.bits), "Give 1 to 16");
}

SurfaceCodes codes_of(Surface surface) {
  if (surface == Surface::kXrBias) return {384, 510, 1023};
  return surface == Surface::k8Bit ? SurfaceCodes{0, 255, 255} : SurfaceCodes{0, 1023, 1023};
}

std::vector<double> values_of(Surface surface) {
  std::vector<double> values;
  if (surface == Surface::kFloat16) {
    for (int bits = -0x7BFF; bits <= 0x7BFF; ++bits)
      values.push_back(std::copysign(half_to_double(static_cast<std::size_t>(std::abs(bits))), bits));
    return values;
  }
  const SurfaceCodes codes = codes_of(surface);
  for (int code = 0; code <= static_cast<int>(codes.top); ++code)
    values.push_back((code - double{codes.zero}) / codes.steps);
  return values;
}

}  // namespace detail

Scanout::Scanout(const Table& table, const ScanoutOptions& options) {
  const detail::OutputBits checked(options);
  auto data = std::make_shared<detail::ScanoutData>();
  data->options = options;
  data->ramp = to_ramp(table);
  data->even = table.grid.is_even();
  const std::span<const double> positions = table.grid.positions();
  for (const double position : positions) data->positions.push_back(static_cast<float>(position));
  data->positions.push_back(std::numeric_limits<float>::infinity());
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const std::size_t next = std::min(i + 1, positions.size() - 1);
      const double run = data->even || next == i ? 1 : positions[next] - positions[i];
      data->segments[c].push_back(static_cast<float>(detail::shown(table, c, i)));
      data->segments[c].push_back(
          static_cast<float>((detail::shown(table, c, next) - detail::shown(table, c, i)) / run));
    }
  }
  if (!data->even) detail::fill_buckets(*data, positions.size());
  data_ = std::move(data);
}

double Scanout::operator()(std::size_t channel, double value) const {
  const ScanoutOptions& options = data_->options;
  if (std::isnan(value)) value = 0;
  if (options.linear) value = value <= 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
  if (options.surface) value = detail::on_surface(value, *options.surface);
  const double drawn = data_->ramp.at(channel)(
      std::clamp<double>(value, data_->positions.front(), data_->positions.end()[-2]));
  return detail::OutputBits(options)(drawn);
}

void Scanout::apply(std::size_t channel, std::span<float> values) const {
  detail::scan_out(*data_, channel, values);
}

}  // namespace color
