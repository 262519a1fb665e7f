// Choosing a destination's format, and the short forms of run() and prepare().
#include "color/prepare.hpp"

#include <fmt/core.h>

#include "color/checking.hpp"
#include "color/convert.hpp"
#include "output/rules.hpp"
#include "pipeline/prepared.hpp"

namespace color {
namespace detail {
namespace {

Table optimized(const Ramp& ramp, const Capabilities& output, FindingSink findings) {
  Optimized best = optimize_table(ramp, output, findings);
  findings.note(
      "adapted",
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

Destination destination_of(const CheckOptions& options) {
  return {.output = options.output,
          .surface = options.surface == Surface::k8Bit ? std::nullopt : std::optional(options.surface),
          .bits = options.bits,
          .truncates = options.truncates,
          .ready_made = options.ready_made,
          .max_error = options.max_error,
          .min_levels = options.min_levels};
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

Calibration make_calibration(const File& input, const Recipe& recipe, FindingSink findings) {
  return run({&input, 1}, recipe, findings).calibration;
}

Calibration make_calibration_from(std::span<const File> inputs, const Recipe& recipe, FindingSink findings) {
  if (inputs.empty()) throw Error("there is no input", "Give one input, or several passes and a target");
  return run(inputs, recipe, findings).calibration;
}

Calibration make_adjustment(const Adjustments& adjustments) {
  return run({}, {.adjustments = adjustments}).calibration;
}

Calibration make_sdr_in_hdr(const SdrInHdr& settings, const File* display, FindingSink findings) {
  return run({display, display != nullptr ? 1U : 0U}, {.sdr_in_hdr = settings}, findings).calibration;
}

Ramp ramp_for(const Calibration& calibration, const WriteOptions& options) {
  return detail::with_levels_of(calibration, options, detail::route_of(options).rules);
}

Table table_for(const Ramp& ramp, const WriteOptions& options, FindingSink findings) {
  const detail::Route route = detail::route_of(options);
  return route.sample(ramp, detail::capabilities_for(ramp, options, route.rules), findings);
}

std::string encode(const Calibration& calibration, const WriteOptions& options, FindingSink findings) {
  return prepare(calibration, {.output = options}, findings).bytes();
}

Check check(const Ramp& ramp, const CheckOptions& options) {
  Destination destination = detail::destination_of(options);
  destination.kind = Destination::Kind::kTable;
  return prepare({.ramp = ramp}, destination).check();
}

Check check_calibration(const Calibration& calibration, const CheckOptions& options) {
  return prepare(calibration, detail::destination_of(options)).check();
}

}  // namespace color
