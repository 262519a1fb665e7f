#include "icc/hdr.hpp"

#include "base/finding.hpp"
#include "calibration/mixing.hpp"
#include "icc/display.hpp"
#include "model/transform.hpp"
#include "tags/calibration.hpp"

namespace color::detail {

Draft new_hdr_profile(const HdrDisplay& display, int version, FindingSink findings) {
  if (!display.primaries) {
    findings.warn(Code::kFormat,
                  "The display's primaries are not known, so the profile claims the signal's, BT.2020's.",
                  "Measure red, green and blue too. For SDR in HDR, give the display's EDID.");
  }
  // The tone curves are sRGB's: programs that read them draw SDR, which Windows decodes as sRGB.
  const auto light = [matrix = rgb_matrix(display.primaries.value_or(kBt2020Primaries), display.white),
                      curve = Curve::srgb()](const Rgb& level) {
    return multiply(matrix, Rgb{curve(level[0]), curve(level[1]), curve(level[2])});
  };
  return new_profile({.light = light}, version);
}

HdrDisplay hdr_display_of_profile(std::string_view profile, FindingSink findings, bool keeps_matrix) {
  HdrDisplay found;
  const auto header = mhc2_header_of(profile);
  or_left_out("The description of the display", findings, [&] {
    DisplayModel display = described_display(File{.bytes = std::string(profile)}, {}, {});
    if (const auto scale = display.luminance_scale) {
      found.peak = found.full_frame = display.light({1, 1, 1})[1] * *scale;
      found.black = display.light({})[1] * *scale;
    }
    if (header && header->matrix && !keeps_matrix) display = without_matrix(display, *header->matrix);
    if (display.has_primaries) found.primaries = primaries_of(display);
    found.white = chromaticity(display.light({1, 1, 1}));
  });
  if (header && header->peak_luminance > 0) {
    found.black = header->least_luminance;
    found.peak = header->peak_luminance;
  }
  return found;
}

}  // namespace color::detail
