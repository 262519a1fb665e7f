// What a profile says about its display: for people, and as a model.
#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "icc/display.hpp"
#include "icc/profile.hpp"
#include "model/transform.hpp"
#include "tags/calibration.hpp"

namespace color {
namespace detail {
namespace {

// Takes black from `bkpt` where the curves start at zero luminance, as most do. Some `bkpt` tags are
// negative, and some hold a placeholder such as 0.5 or 1/80.
DisplayModel with_stated_black(DisplayModel display, const Profile& profile, FindingSink findings) {
  constexpr double kZeroBlack = 2e-5;  // about a 16-bit step
  constexpr double kLightestBlack = 0.01;
  if (display.light({})[1] > kZeroBlack * display.light({1, 1, 1})[1]) return display;
  display.has_black = false;
  or_left_out("The black point", findings, [&] {
    if (const auto black = profile.xyz("bkpt"); black && (*black)[1] > 0 && (*black)[1] < kLightestBlack)
      display = with_relative_black(display, (*black)[1]);
  });
  return display;
}

Light response_of_curves(const Profile& profile, std::optional<Matrix> colorants) {
  const auto curves = profile.tone_response();
  if (profile.tags().has("kTRC")) colorants = multiply(adaptation(to_xyz(kD65), kPcsWhite), srgb_matrix());
  if (!curves || !colorants) {
    throw Error("the profile describes no display: it has neither curves and primaries nor an A2B table",
                "Use readings, or another profile");
  }
  return [ramp = Ramp{(*curves)[0].curve, (*curves)[1].curve, (*curves)[2].curve},
          matrix = *colorants](const Rgb& level) {
    return multiply(matrix, Rgb{ramp[0](level[0]), ramp[1](level[1]), ramp[2](level[2])});
  };
}

// The map from drive levels to the display's unadapted XYZ, with white's Y near 1.
Light display_response(const Profile& profile, FindingSink findings) {
  // Microsoft's HDR Calibration app stores unadapted colorants, whose Y is arbitrary.
  if (const auto white = profile.tags().has(kHdrAppTag) ? profile.xyz("wtpt") : std::nullopt;
      white && std::ranges::min(*white) > 0) {
    if (const auto colorants = profile.colorants(); colorants && is_mix_of(transposed(*colorants), *white))
      return response_of_curves(profile,
                                adding_up_to(transposed(*colorants), scaled(*white, 1 / (*white)[1])));
  }
  Light connection;
  if (profile.tags().has("A2B0") || profile.tags().has("A2B1")) {
    try {
      connection = profile.table();
    } catch (const Error& error) {
      if (!profile.tags().has("rTRC")) throw;
      findings.warn(
          Code::kInput,
          fmt::format("The A2B table is passed over for the curves and primaries: {}.", error.problem()));
    }
  }
  if (!connection) connection = response_of_curves(profile, profile.colorants());
  const Xyz white = connection({1, 1, 1});
  if (!(std::ranges::min(white) > 0)) throw Error("the profile's white is not a colour", kExportAgain);
  return [connection, matrix = profile.to_display(white)](const Rgb& level) {
    return multiply(matrix, connection(level));
  };
}

void describe_colours(const Profile& profile, ProfileInfo& info, FindingSink findings) {
  const Light light = display_response(profile, findings);
  info.white = chromaticity(light({1, 1, 1}));
  if (profile.tags().has("kTRC")) return;
  const Xyz black = light({0, 0, 0});
  info.primaries = {chromaticity(minus(light({1, 0, 0}), black)),
                    chromaticity(minus(light({0, 1, 0}), black)),
                    chromaticity(minus(light({0, 0, 1}), black))};
}

}  // namespace

void describe_display(std::string_view bytes, ProfileInfo& info, FindingSink findings) {
  const Profile profile(bytes);
  or_left_out("The name", findings, [&] { info.description = profile.description(); });
  or_left_out("The luminance", findings, [&] { info.luminance = profile.luminance(); });
  or_left_out("The tone response", findings, [&] { info.tone_response = profile.tone_response(); });
  or_left_out("The gamut", findings, [&] { describe_colours(profile, info, findings); });
}

std::string monitor_of_profile(std::string_view bytes) {
  std::string name;
  or_left_out("The monitor's name", {}, [&] { name = Profile(bytes).text("dmdd"); });
  return name;
}

std::optional<Ramp> unadjusted_ramp_of(std::string_view profile, FindingSink findings) {
  const TagDirectory directory(profile);
  const auto tag = finder_of(directory)(kUnadjustedTag);
  std::optional<Ramp> ramp;
  or_left_out("The profile's table without its adjustments", findings, [&] {
    if (tag) ramp = decode_vcgt(*tag).value_or(CalibrationTag{}).ramp;
  });
  return ramp;
}

DisplayModel described_display(const File& profile, const ReadOptions& options, FindingSink findings) {
  return naming(profile.name, [&] {
    const Profile opened(profile.bytes);
    DisplayModel display{.light = display_response(opened, findings),
                         .has_primaries = !opened.tags().has("kTRC")};
    if (const auto tag = choose_calibration(finder_of(opened.tags()), options.source, findings))
      display.loaded = *tag->ramp;
    if (const auto unadjusted = unadjusted_ramp_of(profile.bytes, findings)) {
      display.loaded = *unadjusted;
      findings.note(
          Code::kAdapted,
          "The profile describes its display without the adjustments in its table, so those are left out.");
    }
    if (const auto unmeasured = text_in(profile.bytes, kUnmeasuredTag)) {
      display.has_primaries = false;
      display.has_chromaticity = !unmeasured->starts_with("white");
    }
    or_left_out("The luminance", findings, [&] {
      // Some makers write 1 where they measured nothing.
      if (const auto luminance = opened.luminance(); luminance && *luminance > 1.01)
        display.luminance_scale = *luminance / display.light({1, 1, 1})[1];
    });
    return with_stated_black(std::move(display), opened, findings);
  });
}

}  // namespace detail

DisplayModel read_display(const File& profile, const ReadOptions& options, FindingSink findings) {
  DisplayModel display = detail::described_display(profile, options, findings);
  if (detail::mhc2_header_of(profile.bytes).value_or(detail::Mhc2Header{}).matrix)
    findings.warn(detail::Code::kMatrix,
                  "The profile describes its display behind MHC2's colour matrix, which cannot carry over "
                  "into a gamma table.");
  return display;
}

}  // namespace color
