// Self-contained web pages about a calibration and its verification, and their charts as images.
#pragma once

#include <optional>
#include <string>

#include "color/checking.hpp"
#include "color/convert.hpp"
#include "color/preview.hpp"

namespace color {

// HTML with inline SVG and no scripts, about what run() and prepare() make of the inputs on hardware_for()
// that destination. Readings without a target are judged against gamma 2.2, or PQ if they are of HDR mode.
COLOR_API std::string make_report(std::span<const File> inputs, const Recipe& recipe = {},
                                  const Destination& destination = {}, FindingSink findings = {});

// make_report() for results in memory. Readings in `known` are calibrated as by run_on_readings(). Without
// any, the page is about its calibration as it stands, and the recipe is not used.
COLOR_API std::string make_report_on(Result known, const Recipe& recipe = {},
                                     const Destination& destination = {}, FindingSink findings = {});

// The older form of make_report(), for one input.
COLOR_API std::string html_report(const File& input, const Recipe& recipe = {},
                                  const CheckOptions& output = {}, FindingSink findings = {});

// A page of what verify() finds in `after`, beside the same display `before` its calibration. Only `after`
// decides the verdict.
COLOR_API std::string verification_report(const std::optional<Readings>& before, const Readings& after,
                                          const Target& target, const Tolerances& tolerances = {},
                                          FindingSink findings = {});

// The report's charts of a calibration's ramp or of a fit, as one SVG image.
COLOR_API std::string plot(const Calibration& calibration);
COLOR_API std::string plot(const Fit& fit);

}  // namespace color
