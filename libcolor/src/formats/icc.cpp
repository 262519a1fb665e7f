// Display profiles: `icc` carries the table in a vcgt tag, and `mhc2` in an MHC2 tag.
#include "base/finding.hpp"
#include "calibration/mixing.hpp"
#include "colours/aim.hpp"
#include "formats/format.hpp"
#include "icc/write.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"

namespace color::detail {
namespace {

bool recognise_profile(const Document& document) { return is_profile(document.bytes); }

Ramp read_profile(const Document& document, const ReadOptions& options, FindingSink findings) {
  const TagDirectory directory(document.bytes);
  return read_calibration(finder_of(directory), options.source, findings);
}

ProfileOptions profile_options(const Output& output) {
  return {output.options.icc_version, output.options.peak_luminance, output.options.description,
          output.options.icc_tables};
}

std::string bytes_of(WrittenProfile profile, const Output& output) {
  if (profile.score) output.colours = {.error = profile.score->error, .examples = profile.score->examples};
  return std::move(profile.bytes);
}

std::string write_icc(const Output& output) {
  if (output.options.bare)
    return bytes_of(bare_profile(output.calibration, profile_options(output), output.findings), output);
  if (output.table.grid.size() != 256)
    output.findings.note(Code::kAdapted, "DisplayCAL's loader takes only a vcgt of 256 entries.");
  return bytes_of(
      profile_with_vcgt(output.table, output.calibration, profile_options(output), output.findings), output);
}

std::string write_mhc2(const Output& output) {
  const Calibration& calibration = output.calibration;
  WrittenProfile profile =
      profile_with_mhc2(output.table, calibration, profile_options(output), output.findings);
  if (calibration.matrix && calibration.measured && calibration.display && calibration.target &&
      calibration.target->gamut) {
    // Adjustments leave the target on purpose.
    const Ramp& solved = calibration.display->loaded;
    profile.score = ColourAim(*calibration.measured, solved, *calibration.target)
                        .score(then_ramp(mixing_of(calibration, false),
                                         calibration.adjusted ? solved : to_ramp(output.table)));
  }
  return bytes_of(std::move(profile), output);
}

}  // namespace

const Format kIcc{"icc",
                  "icc",
                  "ICC display profile with a vcgt",
                  {.usual_points = 256,
                   .most_points = 65535,
                   .video_bits = 16,
                   .sdr_only = true,
                   .matrix = MatrixUse::kInputsOwn,
                   .is_profile = true},
                  recognise_profile,
                  read_profile,
                  write_icc,
                  "icm"};

const Format kMhc2{"mhc2",
                   "mhc2.icm",  // Windows installs only .icm and .icc
                   "ICC profile that Windows 10 and 11 load by themselves",
                   {.most_points = 4096,
                    .matrix = MatrixUse::kAsWindows,
                    .is_profile = true,
                    .is_gamma_table = false,
                    .scope = {"An MHC2 tag needs Windows 10 2004 or later, and at least Intel's 11th "
                              "generation, a GTX 10 or an RX 400.",
                              "`gammalut install` asks Windows whether the adapter applies it."}},
                   recognise_profile,
                   read_profile,
                   write_mhc2,
                   "mhc2"};

}  // namespace color::detail
