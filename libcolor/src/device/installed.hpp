// What of a monitor's installed profile belongs in its gamma table.
#pragma once

#include "color/tags.hpp"
#include "device/system.hpp"

namespace color::detail {

// The vcgt, or else the MS00. Throws Error where that tag is damaged.
std::optional<CalibrationTag> ramp_tag_of(const File& profile);
// Whether the profile has an MHC2 tag whose tables are not the identity.
bool has_mhc2_tables(const File& profile);
// Whether the MHC2 tables or the MHC2 matrix differ from the identity.
bool acts_through_mhc2(const File& profile);

InstalledCalibration installed_calibration(System& system, const Monitor& monitor, FindingSink findings);

// The same on this desktop, for the monitor of that name or else the primary one, with a warning where it is
// the identity. Throws NoSuchMonitor for a name that no monitor has.
InstalledCalibration calibration_for_game(const std::string& monitor, FindingSink findings);
class NoSuchMonitor : public Error {
  using Error::Error;
};

// Throws for what the desktop would install and then not show.
void require_installable(const File& profile, bool windows, bool takes_mhc2, bool hdr);

Installation install_profile(ProfileStore& store, const File& profile, const InstallOptions& options,
                             FindingSink findings);

}  // namespace color::detail
