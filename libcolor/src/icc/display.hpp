// A profile's description of its display.
#pragma once

#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "icc/profile.hpp"

namespace color::detail {

// Fills in the name, the luminance, the curves and the gamut.
void describe_display(std::string_view bytes, ProfileInfo& info, FindingSink findings);

// The monitor's model name from the dmdd tag, or an empty string.
std::string monitor_of_profile(std::string_view bytes);

// The ramp in kUnadjustedTag, where the profile has one.
std::optional<Ramp> unadjusted_ramp_of(std::string_view profile, FindingSink findings = {});

// read_display(), for a caller that handles an MHC2 matrix itself, and so needs no warning.
DisplayModel described_display(const File& profile, const ReadOptions& options, FindingSink findings);

// Curves and primaries that give the display's greys exactly, with black in the curves.
Draft new_profile(const DisplayModel& display, int version);

// Adds A2B and B2A tables to new_profile()'s draft.
void add_tables(Draft& draft, const DisplayModel& display);

// The display with the identity in the video card. Levels that `display.loaded` does not reach were never
// measured: there each channel is extrapolated, with a warning.
DisplayModel without_table(const DisplayModel& display, FindingSink findings);

// Runs `step`, and turns its Error into a warning.
template <class Step>
void or_left_out(const std::string& what, FindingSink findings, const Step& step) {
  try {
    step();
  } catch (const Error& error) {
    findings.warn(Code::kInput, what + " is left out: " + error.what());
  }
}

}  // namespace color::detail
