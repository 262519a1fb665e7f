// The short forms of run() and prepare(), which were released before those two.
#include "color/checking.hpp"
#include "color/convert.hpp"
#include "pipeline/prepared.hpp"

namespace color {

Destination detail::destination_of(const CheckOptions& options) {
  return {.output = options.output,
          .surface = options.surface == Surface::k8Bit ? std::nullopt : std::optional(options.surface),
          .bits = options.bits,
          .truncates = options.truncates,
          .ready_made = options.ready_made,
          .max_error = options.max_error,
          .min_levels = options.min_levels};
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
  return detail::with_levels_of(calibration, options, detail::rules_for(options));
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
