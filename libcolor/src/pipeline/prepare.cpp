// Choosing a destination's format, and the route to it.
#include "color/prepare.hpp"

#include <fmt/core.h>

#include "base/finding.hpp"
#include "color/checking.hpp"
#include "output/rules.hpp"
#include "pipeline/prepared.hpp"

namespace color {
namespace detail {
namespace {

Table optimized(const Ramp& ramp, const Capabilities& output, FindingSink findings) {
  Optimized best = optimize_table(ramp, output, findings);
  findings.note(
      Code::kAdapted,
      best.rms_after < best.rms_before
          ? fmt::format("Optimising took the RMS error from {:.4g} to {:.4g} 16-bit steps ({:.2f} of it).",
                        best.rms_before * 65535, best.rms_after * 65535, best.rms_after / best.rms_before)
          : "Optimising gained nothing: sampling is already the best for these control points.");
  return std::move(best.table);
}

std::string usual_format(const Calibration& calibration, const WriteOptions& output) {
  const std::string& own = calibration.format;
  // As it stands, such a file would be loaded in SDR.
  if (signal_of(calibration).is_pq() && (own == "icc" || own == "cal") && !output.capabilities) return own;
  const bool has_gamut = calibration.matrix && !calibration.matrix->inherited;
  if (!output.capabilities && (own == "mhc2" || has_gamut || signal_of(calibration).is_pq())) return "mhc2";
  const std::size_t points = output.capabilities ? output.capabilities->grid.size() : output.points;
  if (own == "drm" || points > kDxgiPoints) return "drm";
  return points == 0 && (own == "gdi" || own == "1dlut") ? own : "dxgi";
}

}  // namespace

Route route_of(const WriteOptions& options) {
  const Format& named = format_named(options.format);
  const Format& format = &named == &kCsv && options.bits != 0 ? kWholeCsv : named;
  const std::array apis{&kDxgi, &kGdi, &kPlainHeader};
  const Format& rules = &format == &kHeader ? *apis.at(static_cast<std::size_t>(options.header_api)) : format;
  return {rules, format.write, options.optimize ? optimized : make_table};
}

}  // namespace detail

Destination hardware_for(const Calibration& calibration, Destination destination) {
  std::string& format = destination.output.format;
  if (format.empty()) format = detail::usual_format(calibration, destination.output);
  destination.ready_made |= format == calibration.format && (format == "dxgi" || format == "drm");
  return destination;
}

Prepared prepare(const Calibration& calibration, const Destination& destination, FindingSink findings) {
  using namespace detail;
  if (destination.kind == Destination::Kind::kMonitor)
    return prepare_for_monitor(calibration, destination, findings);
  Destination settled =
      destination.output.format.empty() ? hardware_for(calibration, destination) : destination;
  settled.output.format = format_named(settled.output.format).name;
  Route route = route_of(settled.output);
  if (settled.kind == Destination::Kind::kTable || settled.kind == Destination::Kind::kSamples)
    route.write = nullptr;
  return prepare_on(route, calibration, std::move(settled), findings);
}

}  // namespace color
