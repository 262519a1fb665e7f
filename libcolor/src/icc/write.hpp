// Writing display profiles.
#pragma once

#include <string>

#include "color/calibration.hpp"
#include "color/formats.hpp"

namespace color::detail {

// Each holds the table in one tag only, so that no loader applies it twice. Where the calibration has a
// display model the profile is new; otherwise the source profile's other tags are kept.
std::string profile_with_vcgt(const Table& table, const Calibration& calibration, const WriteOptions& options,
                              FindingSink findings);
std::string profile_with_mhc2(const Table& table, const Calibration& calibration, const WriteOptions& options,
                              FindingSink findings);

// Describes the display with no table loaded, and has no calibration tag.
std::string bare_profile(const Calibration& calibration, const WriteOptions& options, FindingSink findings);

}  // namespace color::detail
