#include "input/described.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "curve/compare.hpp"
#include "edid/edid.hpp"
#include "icc/hdr.hpp"
#include "input/input.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

// In cd/m2, with Windows' slider at 0.
constexpr double kLeastSdrWhite = 80;

// Windows takes one profile for HDR, so the new one must do what the old one did.
Calibration hdr_calibration_in(const Input& input, FindingSink findings) {
  const File& profile = input.file;
  const auto header = mhc2_header_of(profile.bytes);
  const auto tags = calibration_tags(finder_of(TagDirectory(profile.bytes)));
  const auto acts = [](const CalibrationTag& tag) { return tag.ramp && !is_identity(*tag.ramp); };
  if (!header) {
    findings.warn(Code::kAssumed, "The profile has no MHC2 tag, so its luminance is probably SDR mode's.",
                  option("peak_luminance") + " gives HDR's.");
  }
  if (!(header && header->matrix) && std::ranges::none_of(tags, acts)) return {};
  if (holds_sdr_in_hdr(profile.bytes)) {
    findings.warn(Code::kInput,
                  "The profile holds a curve for SDR in HDR already, so its tables are left out, with any "
                  "calibration in them.",
                  "To keep a calibration, start from the profile that holds it alone.");
    return {};
  }
  std::vector<Finding> found;
  Calibration own = header ? read_stored(input, {.source = Source::kMhc2}, &found) : Calibration{};
  const bool may_be_pq = compare(own.signal, {Tone{}}).may_be_pq;
  if (!own.signal.is_pq() && !may_be_pq) {
    findings.warn(Code::kInput,
                  "The profile is for SDR mode. Only its primaries and luminances are taken, and its "
                  "calibration is left out.");
    return {};
  }
  if (may_be_pq) {
    findings.warn(
        Code::kAssumed,
        fmt::format(
            "The profile's peak is {:g} cd/m2, so its calibration is taken to be for HDR mode, and is kept.",
            header->peak_luminance),
        "If it is for SDR mode, or corrects SDR in HDR already, give the display's EDID instead.");
  }
  for (const Finding& finding : found) findings.add(finding);
  own.settings = ", then the profile's calibration";
  return own;
}

HdrDisplay hdr_display_in_edid(const Input& input, FindingSink findings) {
  if (!input.is(Content::kEdid)) {
    throw Error("not a profile or an EDID",
                fmt::format("Leave the input out, or make a profile of readings with {} and {}",
                            job(Job::kCalibrate), option("target", "pq")));
  }
  const Edid edid = read_edid(input.file, findings);
  if (!edid.takes_pq)
    findings.warn(Code::kSignal, "The EDID does not say that the display takes a PQ signal.");
  return {edid.primaries, edid.white.value_or(kD65), edid.black, edid.peak, edid.full_frame};
}

}  // namespace

SdrInHdr sdr_in_hdr_of(const Recipe& recipe) {
  SdrInHdr settings = recipe.sdr_in_hdr.value();
  if (!settings.black) settings.black = recipe.black;
  return settings;
}

Calibration sdr_in_hdr_calibration(const Recipe& recipe, const Input* display, FindingSink findings) {
  const SdrInHdr settings = sdr_in_hdr_of(recipe);
  if (settings.white < kLeastSdrWhite) {
    findings.warn(Code::kInput,
                  fmt::format("Windows never shows SDR's white below {:g} cd/m2.", kLeastSdrWhite),
                  fmt::format("If {:g} is the number on its slider, give it with {}.", settings.white,
                              option("slider")));
  }
  Calibration own;
  HdrDisplay hdr;
  if (display != nullptr && display->is(Content::kProfile)) {
    own = hdr_calibration_in(*display, findings);
    hdr = hdr_display_of_profile(display->file.bytes, findings, own.matrix.has_value());
  } else if (display != nullptr) {
    hdr = hdr_display_in_edid(*display, findings);
  }
  if (const auto& stated = recipe.primaries) {
    hdr.primaries = stated->primaries;
    hdr.white = stated->white.value_or(hdr.white);
  }
  if (settings.black) hdr.black = settings.black;
  hdr.sdr_white = settings.white;
  return {.ramp = own.ramp,
          .settings = fmt::format("SDR in HDR, gamma {:g}, white {:g} cd/m2, black {:g} cd/m2, {}{}",
                                  settings.gamma, settings.white, settings.black.value_or(0),
                                  settings.hard ? "hard" : "soft", own.settings),
          .matrix = own.matrix,
          .hdr = hdr,
          .signal = signal_of(Calibration{.hdr = hdr})};
}

}  // namespace color::detail
