// The curve that gives SDR content its gamma back inside an HDR signal.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "color/error.hpp"
#include "color/hdr.hpp"
#include "colorimetry/spaces.hpp"

namespace color {
namespace detail {
namespace {

void require_sdr_range(const SdrInHdr& settings) {
  if (!(settings.white >= 1 && settings.white <= 10000))
    throw Error(fmt::format("SDR white of {:g} is out of range", settings.white), "Give 1 to 10000 cd/m2");
  if (!(settings.gamma >= 0.2 && settings.gamma <= 5))
    throw Error(fmt::format("gamma {:g} is out of range", settings.gamma), "Give a gamma from 0.2 to 5");
  if (const double black = settings.black.value_or(0); !(black >= 0 && black < settings.white / 2))
    throw Error(fmt::format("a black of {:g} cd/m2 is not well below SDR white", black), "Give it in cd/m2");
}

double with_sdr_gamma(const SdrInHdr& settings, double signal) {
  static const Curve encode = Curve::srgb().inverse();
  const double black = settings.black.value_or(0);
  const double light = pq_luminance(signal);
  if (light >= settings.white) return signal;
  const double code = encode(std::max(light - black, 0.0) / (settings.white - black));
  const double wanted = std::lerp(black, settings.white, std::pow(code, settings.gamma));
  const double hard = wanted > 0 ? pq_signal(wanted) : 0;
  return settings.hard ? hard : std::lerp(hard, signal, light / settings.white);
}

}  // namespace
}  // namespace detail

Curve sdr_in_hdr(const SdrInHdr& settings) {
  using namespace detail;
  require_sdr_range(settings);
  // The entries of 10-bit and 12-bit tables, and the corner at white.
  std::vector<double> signals{pq_signal(settings.white)};
  for (const int steps : {1023, 4095}) {
    for (int i = 0; i <= steps; ++i) signals.push_back(static_cast<double>(i) / steps);
  }
  std::ranges::sort(signals);
  signals.erase(std::unique(signals.begin(), signals.end(), [](double a, double b) { return b - a < 1e-9; }),
                signals.end());
  std::vector<double> values;
  values.reserve(signals.size());
  // Below a raised black the soft form dips by a few 16-bit steps, which some outputs refuse.
  for (const double signal : signals)
    values.push_back(std::max(with_sdr_gamma(settings, signal), values.empty() ? 0 : values.back()));
  return Curve::points(std::move(signals), std::move(values));
}

double sdr_in_hdr_light(const SdrInHdr& settings, double luminance) {
  using namespace detail;
  require_sdr_range(settings);
  return pq_luminance(with_sdr_gamma(settings, pq_signal(luminance)));
}

}  // namespace color
