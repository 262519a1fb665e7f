// The older, short forms of run() and prepare().
#pragma once

#include <span>
#include <string>

#include "color/icc.hpp"
#include "color/prepare.hpp"
#include "color/run.hpp"
#include "color/verdict.hpp"

namespace color {

// The calibration of run(): from one input, from one or more, and from none.
COLOR_API Calibration make_calibration(const File& input, const Recipe& recipe = {},
                                       FindingSink findings = {});
COLOR_API Calibration make_calibration_from(std::span<const File> inputs, const Recipe& recipe = {},
                                            FindingSink findings = {});
COLOR_API Calibration make_adjustment(const Adjustments& adjustments);

// The calibration of run() for Recipe::sdr_in_hdr. `display` is null, or a profile or an EDID.
COLOR_API Calibration make_sdr_in_hdr(const SdrInHdr& settings, const File* display = nullptr,
                                      FindingSink findings = {});

// The table that encode() would write, before it is rounded or held to GDI's limit.
COLOR_API Table table_for(const Ramp& ramp, const WriteOptions& options, FindingSink findings = {});

// The bytes of prepare() for a file.
COLOR_API std::string encode(const Calibration& calibration, const WriteOptions& options,
                             FindingSink findings = {});

}  // namespace color
