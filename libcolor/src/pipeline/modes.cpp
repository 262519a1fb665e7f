#include "pipeline/modes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "color/checking.hpp"
#include "curve/compare.hpp"
#include "display/gamut.hpp"
#include "edid/edid.hpp"
#include "icc/hdr.hpp"
#include "pipeline/write.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color {
namespace detail {
namespace {

HdrDisplay hdr_display_in(const File& input, Warnings* warnings) {
  if (is_profile(input.bytes)) {
    const auto header = mhc2_header_of(input.bytes);
    const auto tags = calibration_tags(finder_of(TagDirectory(input.bytes)));
    const auto acts = [](const CalibrationTag& tag) { return tag.ramp && !is_identity(*tag.ramp); };
    if ((header && header->matrix) || std::ranges::any_of(tags, acts))
      warn(warnings, "Only the profile's primaries and luminances are taken; its calibration is left out.");
    if (!header) {
      warn(warnings,
           "The profile has no MHC2 tag, so its luminance is probably SDR mode's; --peak-luminance gives "
           "HDR's.");
    }
    return hdr_display_of_profile(input.bytes, warnings);
  }
  if (!is_edid(input.bytes)) {
    throw Error("not a profile or an EDID",
                "Leave the input out, or make a profile of readings with `gammalut calibrate --target pq`");
  }
  const Edid edid = read_edid(input, warnings);
  if (!edid.takes_pq) warn(warnings, "The EDID does not say that the display takes a PQ signal.");
  return {edid.primaries, edid.white.value_or(kD65), edid.black, edid.peak, edid.full_frame};
}

std::optional<Finding> format_finding(const Calibration& calibration, const WriteOptions& options) {
  const std::string& format = options.format;
  if (calibration.matrix && format != "mhc2") {
    if (!calibration.matrix->inherited) {
      return Finding{Finding::Severity::kFailure, "refused",
                     fmt::format("A gamut needs a matrix, which mixes the channels, and the {} format holds "
                                 "only a curve for each.",
                                 format),
                     "Write an mhc2 profile, as in -o NAME.mhc2.icm, or leave out --gamut."};
    }
    if (format == "icc") return std::nullopt;
    return Finding{Finding::Severity::kWarning, "scope",
                   "MHC2's colour matrix cannot carry over into a gamma table, which sets the greys only.",
                   "An mhc2 profile keeps it."};
  }
  const std::string_view loaded_as = rules_of(options).name;
  if (calibration.hdr && (loaded_as == "gdi" || loaded_as == "dxgi" || format == "icc" || format == "cal")) {
    return Finding{
        Finding::Severity::kWarning, "scope",
        fmt::format("The ramp is for a PQ signal, but the {} format is loaded only in SDR: a gamma "
                    "table is undefined in HDR mode.",
                    format),
        "For Windows in HDR, write an mhc2 profile, as in -o NAME.mhc2.icm."};
  }
  return std::nullopt;
}

}  // namespace

Calibration calibration_of(const DisplayModel& display, const File& input, const Recipe& recipe,
                           Warnings* warnings) {
  Target target = recipe.target.value_or(Target{});
  const bool described = is_profile(input.bytes) && !recipe.embedded_readings;
  if (described && is_hdr_profile(input.bytes)) {
    throw Error("the profile is for HDR mode, and its curves do not describe the display",
                "Calibrate from the readings or the EDID");
  }
  const auto old = described ? mhc2_header_of(input.bytes) : std::nullopt;
  if (!old || !old->matrix) {
    Calibration calibration =
        calibration_in_gamut(display, target, recipe.gamut.value_or(Gamut::kNative), warnings);
    if (calibration.hdr && is_edid(input.bytes)) calibration.hdr->full_frame = read_edid(input).full_frame;
    return calibration;
  }
  // Here the matrix does carry over.
  if (warnings != nullptr) std::erase(*warnings, std::string(kMatrixNote));
  const DisplayModel panel = without_matrix(display, *old->matrix);
  if (recipe.gamut) return calibration_in_gamut(panel, target, *recipe.gamut, warnings);
  if (!target.white) target.white = chromaticity(display.light({1, 1, 1}));
  Calibration calibration =
      calibration_with_matrix(panel, target, primaries_of(display), "the profile", warnings);
  if (calibration.matrix) calibration.matrix->inherited = true;
  return calibration;
}

void require_suitable(const Calibration& calibration, const WriteOptions& options, Warnings* warnings) {
  const auto finding = format_finding(calibration, options);
  if (!finding) return;
  if (finding->severity != Finding::Severity::kFailure)
    return warn(warnings, finding->message + " " + finding->remedy);
  const auto clause = [](const std::string& sentence) { return sentence.substr(0, sentence.size() - 1); };
  throw Error("a" + clause(finding->message).substr(1), clause(finding->remedy));
}

}  // namespace detail

Calibration make_sdr_in_hdr(const SdrInHdr& settings, const File* display, Warnings* warnings) {
  using namespace detail;
  const Curve curve = sdr_in_hdr(settings);
  HdrDisplay hdr;
  if (display != nullptr) hdr = naming(display->name, [&] { return hdr_display_in(*display, warnings); });
  if (settings.black) hdr.black = settings.black;
  return {.ramp = {curve, curve, curve},
          .source = display != nullptr ? bare_name(display->name) : "",
          .settings =
              fmt::format("SDR in HDR, gamma {:g}, white {:g} cd/m2, black {:g} cd/m2, {}", settings.gamma,
                          settings.white, settings.black.value_or(0), settings.hard ? "hard" : "soft"),
          .hdr = hdr};
}

Check check_calibration(const Calibration& calibration, const CheckOptions& options) {
  CheckOptions checked = options;
  // HDR's signal has ten bits or more.
  if (calibration.hdr && options.bits == 0 && options.output.capabilities.value_or(Capabilities{}).bits == 0)
    checked.bits = 10;
  Check result = check(ramp_for(calibration, options.output), checked);
  const bool only_clipped = std::ranges::all_of(result.channels, [&](const ChannelCheck& channel) {
    return channel.levels + channel.clipped >= result.possible_levels;
  });
  for (Finding& finding : result.findings) {
    const bool past_peak = finding.code == "clipped" || (finding.code == "levels" && only_clipped);
    if (calibration.hdr && past_peak && finding.severity == Finding::Severity::kWarning) {
      finding.severity = Finding::Severity::kNote;
      finding.remedy = "PQ runs to 10000 cd/m2, so this is expected above the display's peak.";
    }
  }
  if (const auto finding = detail::format_finding(calibration, options.output)) {
    result.findings.insert(result.findings.begin(), *finding);
    if (finding->severity == Finding::Severity::kFailure) result.accepted = result.passed = false;
  }
  std::ranges::stable_sort(result.findings, std::greater{}, &Finding::severity);
  return result;
}

}  // namespace color
