// Writing display profiles.
#pragma once

#include <optional>
#include <string>

#include "color/calibration.hpp"
#include "color/icc.hpp"
#include "color/table.hpp"
#include "colours/score.hpp"

namespace color::detail {

struct ProfileOptions {
  int icc_version = 2;
  std::optional<double> peak_luminance;
  std::string description;
  IccTables tables = IccTables::kAuto;
};

struct WrittenProfile {
  std::string bytes;
  // For a new description of a model that knows mixed colours: how well it gives them, through lcms2.
  std::optional<ColourScore> score{};
};

// Each holds the table in one tag only, so that no loader applies it twice. Where the calibration has a
// display model the profile is new; otherwise the source profile's other tags are kept.
WrittenProfile profile_with_vcgt(const Table& table, const Calibration& calibration,
                                 const ProfileOptions& options, FindingSink findings);
WrittenProfile profile_with_mhc2(const Table& table, const Calibration& calibration,
                                 const ProfileOptions& options, FindingSink findings);

// Describes the display with no table loaded, and has no calibration tag.
WrittenProfile bare_profile(const Calibration& calibration, const ProfileOptions& options,
                            FindingSink findings);

}  // namespace color::detail
