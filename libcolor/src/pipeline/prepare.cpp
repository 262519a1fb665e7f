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

const Format& usual_format(const Calibration& calibration, const WriteOptions& output) {
  const Format* own = find_format(calibration.format);
  const bool is_pq = signal_of(calibration).is_pq();
  if (calibration.matrix && calibration.matrix->needs_3d_lut) return kCube3d;
  if (!output.capabilities) {
    // As it stands, such a file would be loaded in SDR.
    if (is_pq && own != nullptr && own->shape.sdr_only && own->shape.records_signal) return *own;
    if (is_pq || own == &kMhc2 || (calibration.matrix && !calibration.matrix->inherited)) return kMhc2;
  }
  const std::size_t points = output.capabilities ? output.capabilities->grid.size() : output.points;
  if (own == &kDrm || points > kDxgi.shape.most_points) return kDrm;
  return points == 0 && own != nullptr && own->shape.names_output ? *own : kDxgi;
}

}  // namespace

Route route_of(const WriteOptions& options) {
  const Format& format = format_named(options.format);
  const Format& rules = rules_for(options);
  // A header is written by its own format, around the table of its API.
  return {rules, format, format.shape.is_source ? format.write : rules.write,
          options.optimize ? optimized : make_table};
}

}  // namespace detail

Destination hardware_for(const Calibration& calibration, Destination destination) {
  std::string& format = destination.output.format;
  if (format.empty()) format = detail::usual_format(calibration, destination.output).name;
  const detail::Format* own = detail::find_format(calibration.format);
  destination.ready_made |= own != nullptr && own->name == format && own->shape.is_ready_made;
  return destination;
}

Prepared prepare(const Calibration& calibration, const Destination& destination, FindingSink findings) {
  using namespace detail;
  if (destination.kind == Destination::Kind::kMonitor)
    return prepare_for_monitor(calibration, destination, findings);
  Destination settled =
      destination.output.format.empty() ? hardware_for(calibration, destination) : destination;
  settled.output.format = format_named(settled.output.format).name;
  // A cube keeps its size.
  if (WriteOptions& output = settled.output;
      output.format == kCube3d.name && output.points == 0 && !output.capabilities)
    output.points = calibration.lut_side;
  Route route = route_of(settled.output);
  if (settled.kind == Destination::Kind::kTable || settled.kind == Destination::Kind::kSamples)
    route.write = nullptr;
  return prepare_on(route, calibration, std::move(settled), findings);
}

}  // namespace color
