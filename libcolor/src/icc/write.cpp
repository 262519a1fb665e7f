#include "icc/write.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/finding.hpp"
#include "base/limits.hpp"
#include "color/adjust.hpp"
#include "colorimetry/spaces.hpp"
#include "colours/inverse.hpp"
#include "curve/compare.hpp"
#include "icc/display.hpp"
#include "icc/hdr.hpp"
#include "model/statistics.hpp"
#include "signal/target.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"
#include "tags/embedded.hpp"

namespace color::detail {
namespace {

// A draft with the profile's header and raw tags, except damaged ones.
Draft kept_profile(std::string_view profile, FindingSink findings) {
  Draft draft{static_cast<unsigned char>(profile[8]), std::string(profile.substr(0, kProfileHeaderSize))};
  const TagDirectory directory(profile);
  std::size_t total = 0;
  for (const auto& [signature, tag] : directory.entries()) {
    // A signature is ASCII, and lcms2 can hold no other.
    if (!tag || (signature[0] & 0x80) != 0) {
      findings.warn(Code::kFormat, fmt::format("The damaged {} tag is left out.", signature));
    } else if (!draft.has(signature) && !tag->empty() && signature != std::string(4, '\0')) {
      require_within(total += tag->size(), 4 * kMaxFileBytes, "bytes in tags");
      draft.set(signature, std::string(*tag));
    }
  }
  return draft;
}

// A tag of ICC's textType.
std::string text_tag(const std::string& text) { return "text" + std::string(4, '\0') + text + '\0'; }

// The target with the white and the luminance that were reached, where it left them open or asked too much.
// A black that was out of reach is left open.
Target as_reached(const Calibration& calibration) {
  Target target = calibration.target.value();
  const DisplayModel& display = calibration.display.value();
  const Xyz white = display.light({1, 1, 1});
  if (calibration.misses_black) target.black.reset();
  if (!target.white && display.has_chromaticity) target.white = chromaticity(white);
  if (display.luminance_scale && (!target.luminance || calibration.misses_luminance))
    target.luminance = white[1] * *display.luminance_scale;
  return target;
}

// Names a new profile after the monitor and the target, and embeds that and its readings.
Draft named(Draft draft, const Calibration& calibration, std::string_view mark = {}) {
  if (!calibration.monitor.empty()) draft.set("dmdd", Text{calibration.monitor});
  std::string name = calibration.monitor.empty() ? calibration.source : calibration.monitor;
  if (name.empty()) name = "Display";
  if (!calibration.settings.empty()) name += " (" + calibration.settings + ")";
  draft.set("desc", Text{std::string(mark) + name});
  if (calibration.target && calibration.display)
    draft.set(kTargetTag, text_tag(record_of(as_reached(calibration))));
  for (std::size_t pass = 0; pass < calibration.readings.size(); ++pass)
    draft.set(tag_of_pass(pass), text_tag(calibration.readings[pass]));
  return draft;
}

std::string written(Draft draft, const Signal& signal, const ProfileOptions& options) {
  if (!options.description.empty()) {
    draft.remove("dscm");
    draft.set("desc", Text{options.description});
  }
  signal.tone ? draft.set(kSignalTag, text_tag(describe_curve(signal))) : draft.remove(kSignalTag);
  if (!signal.tone) draft.remove(kTargetTag);
  return draft.bytes();
}

DisplayModel srgb_display() {
  return {.light = [curve = Curve::srgb()](const Rgb& level) {
    return multiply(srgb_matrix(), Rgb{curve(level[0]), curve(level[1]), curve(level[2])});
  }};
}

ColourScore score_of(const Draft& draft, const DisplayModel& display) {
  const DisplayModel described = described_display(File{.bytes = draft.bytes()}, {}, {});
  const Xyz white = display.light(kGreys);
  const double scale = white[1] / described.light(kGreys)[1];
  return score_colours([&](const Rgb& level) {
    ColourPatch patch{level, scaled(described.light(level), scale), display.light(level)};
    patch.delta_e = delta_e(patch.measured, patch.wanted, white);
    return patch;
  });
}

// Adds tables to a new description as the options say, and judges the colours of the result. Windows itself
// reads only the matrix of an MHC2 profile, so there that is what counts.
std::optional<ColourScore> describe_mixing(Draft& draft, const Calibration& calibration,
                                           const ProfileOptions& options, bool is_mhc2,
                                           FindingSink findings) {
  if (!calibration.display) {
    if (options.tables != IccTables::kAuto)
      name_as_unused("icc_tables", "no new description of a display is made", findings);
    return std::nullopt;
  }
  const DisplayModel& display = *calibration.display;
  // Behind a gamut's matrix, the description is of the gamut.
  const bool is_judged = !calibration.matrix && knows_mixing(display);
  std::optional<ColourScore> score = is_judged ? std::optional(score_of(draft, display)) : std::nullopt;
  const bool had_tables = is_profile(calibration.profile) && TagDirectory(calibration.profile).has("A2B0");
  const bool is_off = score && (score->error.p95 > kVisibleError || score->is_large());
  const bool adds = options.tables == IccTables::kAuto ? had_tables || (is_off && !is_mhc2)
                                                       : options.tables == IccTables::kYes;
  if (adds) add_tables(draft, display);
  if (adds && score && !is_mhc2) score = score_of(draft, display);
  if (score && score->is_large()) {
    const bool is_matrix = !adds || is_mhc2;
    findings.warn(
        Code::kGamut,
        fmt::format("The profile's {} the display's colours by {:.1f} dE2000 on average and {:.1f} at most.",
                    is_matrix ? "matrix misses" : "tables miss", score->error.mean, score->error.max),
        is_matrix
            ? fmt::format("Greys are not affected. An icc profile with {} does better, and so does a 3D LUT.",
                          option("icc_tables", "yes"))
            : "Greys are not affected. A 3D LUT has more points.");
  }
  return score;
}

// The profile that is to carry the table, without the calibrations that it had.
Draft draft_of(const Calibration& calibration, const ProfileOptions& options, FindingSink findings) {
  if (!calibration.display && !calibration.profile.empty()) {
    Draft draft = kept_profile(calibration.profile, findings);
    const auto tags = calibration_tags(finder_of(TagDirectory(calibration.profile)));
    if (std::ranges::find(tags, "MS00", &CalibrationTag::name) != tags.end()) {
      draft.remove("MS00");
      findings.note(Code::kAdapted,
                    "The MS00 tag is left out, so that the profile holds one calibration only.");
    }
    if (const int version = draft.version; version != options.icc_version) {
      findings.note(Code::kAdapted, fmt::format("The profile keeps its tags, and so stays version {}{}.",
                                                version, version >= 4 ? ", which Argyll does not read" : ""));
    }
    return draft;
  }
  if (!calibration.display) {
    findings.warn(
        Code::kFormat,
        "The input does not describe a display, so the profile claims sRGB's primaries and curves.");
  } else if (!calibration.display->has_primaries) {
    findings.warn(Code::kFormat, "The primaries were not measured, so the profile claims sRGB's.");
  }
  Draft draft =
      named(new_profile(calibration.display.value_or(srgb_display()), options.icc_version), calibration);
  if (const auto& display = calibration.display; !display || !display->has_primaries)
    draft.set(kUnmeasuredTag,
              text_tag(display && display->has_chromaticity ? "primaries" : "white and primaries"));
  return draft;
}

// Where adjustments part the table from the description, keeps the table that the description is true for.
void record_unadjusted(Draft& draft, const Calibration& calibration) {
  if (!calibration.adjusted || (!calibration.display && calibration.profile.empty())) return;
  std::optional<Ramp> plain =
      calibration.display ? calibration.display->loaded : unadjusted_ramp_of(calibration.profile);
  if (!plain) plain = read_calibration(finder_of(TagDirectory(calibration.profile)), Source::kAuto, {});
  const Ramp ramp = adjust(*plain, {.video_levels = calibration.video_levels});
  if (!same_ramp(ramp, calibration.ramp))
    draft.set(kUnadjustedTag, encode_vcgt(make_table(ramp, {.grid = Grid::even(1021)})));
}

// A new description has the matrix that was solved with it, and a kept description keeps its own.
std::optional<Matrix> matrix_of(const Calibration& calibration) {
  if (calibration.matrix) return calibration.matrix->rows;
  if (calibration.display) return std::nullopt;
  return mhc2_header_of(calibration.profile).value_or(Mhc2Header{}).matrix;
}

// Windows wants a valid minimum, and for a black of 0 MHC2Gen writes this.
double least_luminance(double black) { return black >= 1e-4 ? black : 0.005; }

std::string hdr_profile(const Table& table, const HdrDisplay& display, const Calibration& calibration,
                        const ProfileOptions& options, FindingSink findings) {
  const double peak = options.peak_luminance.value_or(display.peak.value_or(0));
  if (!(peak > 0)) {
    throw Error("a profile for HDR tells Windows the display's peak, and the input does not give it",
                "Give it with " + option("peak_luminance"));
  }
  if (options.tables == IccTables::kYes)
    name_as_unused("icc_tables", "a profile for HDR describes no colours", findings);
  const double black = least_luminance(display.black.value_or(0));
  if (!(black < peak)) throw Error("the peak is no brighter than black", "Check " + option("peak_luminance"));
  Draft draft = named(new_hdr_profile(display, options.icc_version, findings), calibration, kHdrMark);
  draft.set("lumi", Xyz{0, std::min(display.full_frame.value_or(peak), peak), 0});
  draft.set("MHC2", encode_mhc2(table, {black, peak, matrix_of(calibration)}));
  if (display.sdr_white) draft.set(kSdrWhiteTag, text_tag(fmt::format("{:g}", *display.sdr_white)));
  return written(std::move(draft), {Tone::pq(), peak, black}, options);
}

// Windows takes MHC2 only in a profile of an RGB display, with colorants even beside an A2B table.
void make_display_profile(Draft& draft, const DisplayModel& display, const Calibration& calibration,
                          FindingSink findings) {
  const bool is_display = draft.header.empty() || draft.header.substr(12, 8) == "mntrRGB ";
  if (is_display && draft.has("rXYZ") && draft.has("wtpt")) return;
  Draft described = named(new_profile(display, draft.version >= 4 ? 4 : 2), calibration);
  if (is_display) {
    for (Draft::Tag& tag : described.tags) {
      if (!draft.has(tag.signature) && tag.signature != "chad")
        draft.set(tag.signature, std::move(tag.value));
    }
    return;
  }
  findings.warn(
      Code::kFormat,
      fmt::format("Windows needs a profile of an RGB display, so a new one takes this one's curves and {}.",
                  display.has_primaries ? "primaries" : "claims sRGB's primaries"));
  draft = std::move(described);
}

}  // namespace

WrittenProfile profile_with_vcgt(const Table& table, const Calibration& calibration,
                                 const ProfileOptions& options, FindingSink findings) {
  Draft draft = draft_of(calibration, options, findings);
  const auto score = describe_mixing(draft, calibration, options, false, findings);
  draft.remove("MHC2");
  // Only a matrix is worth the tag, whose tables would act on top of the vcgt.
  if (const auto matrix = matrix_of(calibration)) {
    Mhc2Header header = mhc2_header_of(calibration.profile).value_or(Mhc2Header{});
    header.matrix = matrix;
    // With none, since KWin lets any tables there replace the vcgt.
    draft.set("MHC2", encode_mhc2({}, header));
    findings.warn(Code::kMatrix,
                  "The MHC2 tag is kept for its matrix, with no tables. With automatic colour management on, "
                  "Windows then ignores the vcgt; an mhc2 profile holds both.");
  }
  draft.set("vcgt", encode_vcgt(table));
  record_unadjusted(draft, calibration);
  return {written(std::move(draft), signal_of(calibration), options), score};
}

WrittenProfile bare_profile(const Calibration& calibration, const ProfileOptions& options,
                            FindingSink findings) {
  if (const auto old = mhc2_header_of(calibration.profile); old && old->matrix) {
    throw Error(
        "the profile describes the display behind its MHC2 matrix, which a bare profile cannot take out",
        "Start from readings, or from a profile without a matrix");
  }
  std::optional<DisplayModel> display = calibration.measured ? calibration.measured : calibration.display;
  if (!display && calibration.profile.empty())
    throw Error("the input holds a ramp, and does not describe a display",
                "Start from a profile or readings, or leave out " + option("bare"));
  if (!display) display = read_display(File{.bytes = calibration.profile}, {}, findings);
  if (!same_ramp(calibration.ramp, display->loaded))
    findings.warn(Code::kFormat,
                  "A bare profile holds no ramp, so the target and the adjustments leave no trace in it.");
  if (!calibration.display && is_identity(display->loaded)) {
    Draft draft = draft_of(calibration, options, findings);
    for (const std::string_view tag : {std::string_view("vcgt"), std::string_view("MHC2"), kUnadjustedTag})
      draft.remove(tag);
    const auto score = describe_mixing(draft, calibration, options, false, findings);
    return {written(std::move(draft), {}, options), score};
  }
  const std::string monitor =
      calibration.monitor.empty() ? monitor_of_profile(calibration.profile) : calibration.monitor;
  const Calibration bare{.source = calibration.source,
                         .settings = "bare",
                         .profile = calibration.profile,
                         .display = without_table(*display, findings),
                         .monitor = monitor,
                         .readings = calibration.readings};
  Draft draft = draft_of(bare, options, findings);
  const auto score = describe_mixing(draft, bare, options, false, findings);
  return {written(std::move(draft), {}, options), score};
}

WrittenProfile profile_with_mhc2(const Table& table, const Calibration& calibration,
                                 const ProfileOptions& options, FindingSink findings) {
  if (const Signal signal = signal_of(calibration);
      signal.is_pq() && (calibration.display || calibration.profile.empty()))
    return {hdr_profile(table,
                        calibration.hdr.value_or(HdrDisplay{.black = signal.black, .peak = signal.white}),
                        calibration, options, findings)};
  Draft draft = draft_of(calibration, options, findings);
  const auto score = describe_mixing(draft, calibration, options, true, findings);
  draft.remove("vcgt");
  const DisplayModel display =
      calibration.display ? *calibration.display : read_display(File{.bytes = draft.bytes()});
  make_display_profile(draft, display, calibration, findings);
  const auto old = mhc2_header_of(calibration.profile);
  const double white = display.light({1, 1, 1})[1];
  double peak = options.peak_luminance.value_or(white * display.luminance_scale.value_or(0));
  if (!(peak > 0)) {
    peak = 80;
    findings.warn(Code::kFormat,
                  "The input does not give white's luminance, so the profile claims sRGB's 80 cd/m2.",
                  "Give " + option("peak_luminance") + ".");
  }
  if (options.peak_luminance || !display.luminance_scale) draft.set("lumi", Xyz{0, peak, 0});
  Mhc2Header header{peak * display.light({0, 0, 0})[1] / white, peak, matrix_of(calibration)};
  if (old && !calibration.display && !options.peak_luminance) header = *old;
  header.least_luminance = least_luminance(header.least_luminance);
  draft.set("MHC2", encode_mhc2(table, header));
  record_unadjusted(draft, calibration);
  return {written(std::move(draft), signal_of(calibration), options), score};
}

}  // namespace color::detail
