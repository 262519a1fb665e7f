#include "icc/write.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "colorimetry/spaces.hpp"
#include "curve/compare.hpp"
#include "icc/display.hpp"
#include "icc/hdr.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

// A profile being put together.
struct Draft {
  std::string header;
  std::vector<Tag> tags;

  Draft(std::string_view profile, FindingSink findings) : header(profile.substr(0, kProfileHeaderSize)) {
    const TagDirectory directory(profile);
    std::size_t total = 0;
    for (const TagDirectory::Entry& entry : directory.entries()) {
      if (!entry.bytes) {
        findings.warn("format", fmt::format("The damaged {} tag is left out.", entry.signature));
      } else if (find(entry.signature) == nullptr) {
        require_within(total += entry.bytes->size(), 4 * kMaxFileBytes, "bytes in tags");
        tags.push_back({std::string(entry.signature), std::string(*entry.bytes)});
      }
    }
  }

  [[nodiscard]] const std::string* find(std::string_view signature) const {
    const auto tag = std::ranges::find(tags, signature, &Tag::signature);
    return tag == tags.end() ? nullptr : &tag->bytes;
  }

  void remove(std::string_view signature) {
    std::erase_if(tags, [&](const Tag& tag) { return tag.signature == signature; });
  }

  [[nodiscard]] std::string assembled(const Signal& signal) && {
    signal.tone ? set(kSignalTag, plain_text_tag(describe_curve(signal))) : remove(kSignalTag);
    return assemble_profile(header, tags);
  }

  void set(std::string_view signature, std::string bytes) {
    const auto tag = std::ranges::find(tags, signature, &Tag::signature);
    if (tag == tags.end()) {
      tags.push_back({std::string(signature), std::move(bytes)});
    } else {
      tag->bytes = std::move(bytes);
    }
  }
};

DisplayModel srgb_display() {
  return {.light = [curve = Curve::srgb()](const Rgb& level) {
    return multiply(srgb_matrix(), Rgb{curve(level[0]), curve(level[1]), curve(level[2])});
  }};
}

std::string profile_name(const Calibration& calibration) {
  const std::string name = calibration.source.empty() ? "Display" : calibration.source;
  return calibration.settings.empty() ? name : name + " (" + calibration.settings + ")";
}

// The profile that is to carry the table, without the calibrations that it had.
Draft draft_of(const Calibration& calibration, const ProfileOptions& options, FindingSink findings) {
  if (!calibration.display && !calibration.profile.empty()) {
    Draft draft(calibration.profile, findings);
    const auto tags = calibration_tags(finder_of(TagDirectory(calibration.profile)));
    if (std::ranges::find(tags, "MS00", &CalibrationTag::name) != tags.end()) {
      draft.remove("MS00");
      findings.note("adapted", "The MS00 tag is left out, so that the profile holds one calibration only.");
    }
    if (const int version = static_cast<unsigned char>(calibration.profile[8]);
        version != options.icc_version) {
      findings.note("adapted", fmt::format("The profile keeps its tags, and so stays version {}{}.", version,
                                           version >= 4 ? ", which Argyll does not read" : ""));
    }
    return draft;
  }
  if (!calibration.display) {
    findings.warn(
        "format",
        "The input does not describe a display, so the profile claims sRGB's primaries and curves.");
  } else if (!calibration.display->has_primaries) {
    findings.warn("format", "The primaries were not measured, so the profile claims sRGB's.");
  }
  return {new_profile(calibration.display.value_or(srgb_display()), profile_name(calibration),
                      options.icc_version),
          findings};
}

// A new description has the matrix that was solved with it, and a kept description keeps its own.
std::optional<Matrix> matrix_of(const Calibration& calibration) {
  if (calibration.matrix) return calibration.matrix->rows;
  if (calibration.display) return std::nullopt;
  return mhc2_header_of(calibration.profile).value_or(Mhc2Header{}).matrix;
}

// Windows wants a valid minimum, and for a black of 0 MHC2Gen writes this.
double least_luminance(double black) { return black >= 1e-4 ? black : 0.005; }

std::string hdr_profile(const Table& table, const HdrDisplay& display, const std::string& name,
                        const ProfileOptions& options, FindingSink findings) {
  const double peak = options.peak_luminance.value_or(display.peak.value_or(0));
  if (!(peak > 0)) {
    throw Error("a profile for HDR tells Windows the display's peak, and the input does not give it",
                "Give it with " + option("peak_luminance"));
  }
  const double black = least_luminance(display.black.value_or(0));
  if (!(black < peak)) throw Error("the peak is no brighter than black", "Check " + option("peak_luminance"));
  Draft draft(new_hdr_profile(display, name, options.icc_version, findings), findings);
  draft.set("lumi", xyz_tag({0, std::min(display.full_frame.value_or(peak), peak), 0}));
  draft.set("MHC2", encode_mhc2(table, {black, peak}));
  return std::move(draft).assembled({Tone::pq(), peak, black});
}

// Windows takes MHC2 only in a profile of an RGB display, with colorants even beside an A2B table.
void make_display_profile(Draft& draft, const DisplayModel& display, const std::string& name,
                          FindingSink findings) {
  const bool is_display = draft.header.substr(12, 8) == "mntrRGB ";
  if (is_display && draft.find("rXYZ") != nullptr && draft.find("wtpt") != nullptr) return;
  Draft described(new_profile(display, name, draft.header[8] >= 4 ? 4 : 2), findings);
  if (is_display) {
    for (Tag& tag : described.tags) {
      if (draft.find(tag.signature) == nullptr && tag.signature != "chad")
        draft.set(tag.signature, std::move(tag.bytes));
    }
    return;
  }
  findings.warn(
      "format",
      fmt::format("Windows needs a profile of an RGB display, so a new one takes this one's curves and {}.",
                  display.has_primaries ? "primaries" : "claims sRGB's primaries"));
  draft = std::move(described);
}

}  // namespace

std::string profile_with_vcgt(const Table& table, const Calibration& calibration,
                              const ProfileOptions& options, FindingSink findings) {
  Draft draft = draft_of(calibration, options, findings);
  draft.remove("MHC2");
  // Only a matrix is worth the tag, whose tables would act on top of the vcgt.
  if (const auto matrix = matrix_of(calibration)) {
    Mhc2Header header = mhc2_header_of(calibration.profile).value_or(Mhc2Header{});
    header.matrix = matrix;
    draft.set("MHC2", encode_mhc2(make_table({}, {.grid = Grid::even(2)}), header));
    findings.warn(
        "matrix",
        "The MHC2 tag is kept for its matrix, with identity tables. With automatic colour management on, "
        "Windows then ignores the vcgt; an mhc2 profile holds both.");
  }
  draft.set("vcgt", encode_vcgt(table));
  return std::move(draft).assembled(signal_of(calibration));
}

std::string bare_profile(const Calibration& calibration, const ProfileOptions& options,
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
    findings.warn("format",
                  "A bare profile holds no ramp, so the target and the adjustments leave no trace in it.");
  if (!calibration.display && is_identity(display->loaded)) {
    Draft draft = draft_of(calibration, options, findings);
    draft.remove("vcgt");
    draft.remove("MHC2");
    return std::move(draft).assembled({});
  }
  if (!calibration.display && TagDirectory(calibration.profile).has("A2B0"))
    findings.note("adapted", "The A2B table is replaced by curves and primaries, which give its greys.");
  const Draft draft = draft_of(
      {.source = calibration.source, .settings = "bare", .display = without_table(*display, findings)},
      options, findings);
  return assemble_profile(draft.header, draft.tags);
}

std::string profile_with_mhc2(const Table& table, const Calibration& calibration,
                              const ProfileOptions& options, FindingSink findings) {
  if (const Signal signal = signal_of(calibration);
      signal.is_pq() && (calibration.display || calibration.profile.empty()))
    return hdr_profile(table,
                       calibration.hdr.value_or(HdrDisplay{.black = signal.black, .peak = signal.white}),
                       profile_name(calibration), options, findings);
  Draft draft = draft_of(calibration, options, findings);
  draft.remove("vcgt");
  const DisplayModel display = calibration.display
                                   ? *calibration.display
                                   : read_display(File{.bytes = assemble_profile(draft.header, draft.tags)});
  make_display_profile(draft, display, profile_name(calibration), findings);
  const auto old = mhc2_header_of(calibration.profile);
  const double white = display.light({1, 1, 1})[1];
  double peak = options.peak_luminance.value_or(white * display.luminance_scale.value_or(0));
  if (!(peak > 0)) {
    peak = 80;
    findings.warn("format",
                  "The input does not give white's luminance, so the profile claims sRGB's 80 cd/m2.",
                  "Give " + option("peak_luminance") + ".");
  }
  if (options.peak_luminance || !display.luminance_scale) draft.set("lumi", xyz_tag({0, peak, 0}));
  Mhc2Header header{peak * display.light({0, 0, 0})[1] / white, peak, matrix_of(calibration)};
  if (old && !calibration.display && !options.peak_luminance) header = *old;
  header.least_luminance = least_luminance(header.least_luminance);
  draft.set("MHC2", encode_mhc2(table, header));
  return std::move(draft).assembled(signal_of(calibration));
}

}  // namespace color::detail
