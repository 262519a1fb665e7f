// The tags that hold a calibration, from and to their bytes. Free of lcms2, for the Windows loader.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "color/calibration.hpp"
#include "color/table.hpp"
#include "color/tags.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

class TagDirectory;

// Each throws Error for a damaged tag. An MS00 need not hold a calibration.
std::optional<CalibrationTag> decode_vcgt(std::string_view tag);
std::optional<CalibrationTag> decode_ms00(std::string_view tag);
std::optional<CalibrationTag> decode_mhc2(std::string_view tag);

std::string encode_vcgt(const Table& table);

// What an MHC2 tag holds beside its tables. Luminance is in cd/m2.
struct Mhc2Header {
  double least_luminance = 0;
  double peak_luminance = 0;
  std::optional<Matrix> matrix{};  // nothing for the identity
};
std::string encode_mhc2(const Table& table, const Mhc2Header& header);
// Nothing where the profile is empty, or its tag is absent or damaged.
std::optional<Mhc2Header> mhc2_header_of(std::string_view profile);
// No standard tag records which signal a calibration is for. This private one holds describe_curve()'s text.
inline constexpr std::string_view kSignalTag = "sgnl";
// Nor the target that it was made for. This one holds record_of()'s text.
inline constexpr std::string_view kTargetTag = "aim ";
// Adjustments go into a profile's table but not into its description. This tag, in a vcgt's form, then holds
// the table that the description is true for.
inline constexpr std::string_view kUnadjustedTag = "unad";
// What a description only claims, as text: "primaries", or for a photometer's readings "white and primaries".
inline constexpr std::string_view kUnmeasuredTag = "unms";
// The text of a tag of ICC's textType. Nothing where there is no such tag.
std::optional<std::string_view> text_in(std::string_view profile, std::string_view signature);
// The names of our profiles for HDR start with this. In release 0.1.0 it was their only mark.
inline constexpr std::string_view kHdrMark = "HDR (PQ): ";
// Marks our profiles whose tables hold the curve for SDR in HDR, with SDR's white as text. Older profiles say
// so only in their name.
inline constexpr std::string_view kSdrWhiteTag = "sdrw";
bool holds_sdr_in_hdr(std::string_view profile);
// Only the profiles of Microsoft's HDR Calibration app have this tag.
inline constexpr std::string_view kHdrAppTag = "MSCA";
Signal signal_of_profile(std::string_view profile);
// Sets the calibration's format, signal and matrix from the profile, for the tag that `source` selects.
void read_profile_marks(std::string_view profile, Source source, Calibration& calibration);

// A tag's bytes by its signature, or nothing where the profile has no such tag.
using TagFinder = std::function<std::optional<std::string_view>(std::string_view signature)>;
TagFinder finder_of(const TagDirectory& directory);

// All of a profile's calibration tags, damaged ones included, in order of preference.
std::vector<CalibrationTag> calibration_tags(const TagFinder& find);

// The tag that `source` stands for, with its findings. Nothing where kAuto finds none.
std::optional<CalibrationTag> choose_calibration(const TagFinder& find, Source source, FindingSink findings);

// The ramp of choose_calibration()'s tag, or the identity and a warning.
Ramp read_calibration(const TagFinder& find, Source source, FindingSink findings);

}  // namespace color::detail
