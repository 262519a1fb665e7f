#include "base/finding.hpp"
#include "check/check.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace color::detail {
namespace {

constexpr const char* kWriteMhc2 = "For Windows in HDR, write an mhc2 profile, as in NAME.mhc2.icm.";

// `taker` says what takes another signal, such as "the cal format is loaded only in SDR".
void judge_signal(const Signal& signal, const Signal& taken, std::string_view taker, FindingSink findings) {
  const Mismatch mismatch = compare(signal, taken);
  if (mismatch.curve) {
    findings.warn(
        Code::kSignal,
        fmt::format("The ramp is for {} signal, but {}.", signal.is_pq() ? "a PQ" : "an SDR", taker),
        kWriteMhc2);
  } else if (mismatch.may_be_pq) {
    findings.warn(Code::kSignal,
                  fmt::format("MHC2 gives a peak of {:g} cd/m2, so its tables may be meant for an HDR (PQ) "
                              "signal, and would not carry over to an SDR gamma table.",
                              signal.white.value_or(0)),
                  "If the profile is for HDR mode, install it for that mode instead.");
  }
}

void warn_of_lost_matrix(FindingSink findings) {
  findings.warn(Code::kMatrix,
                "MHC2's colour matrix cannot carry over into a gamma table, which sets the greys only.",
                "An mhc2 profile or a 3D LUT keeps it.");
}

// Only what a 3D LUT would do better. The calibration reports the rest.
void warn_of_windows_matrix(const GamutMatrix& matrix, const Signal& signal, FindingSink findings) {
  if (!matrix.exact || matrix.error.max <= std::max(1.0, matrix.exact_error.max + 0.3)) return;
  const bool is_srgb = signal.tone.value_or(Tone{}).kind == Tone::Kind::kSrgb;
  const bool is_by_curve = !matrix.exact->map;
  findings.warn(
      Code::kGamut,
      fmt::format(
          "Colours within reach will be off by {:.1f} dE2000 on average and {:.1f} at most, since {}.",
          matrix.error.mean, matrix.error.max,
          is_by_curve ? "Windows applies the matrix as if the curve were sRGB's"
          : is_srgb   ? "a matrix takes the display's channels to add up"
                      : "Windows applies the matrix as if the curve were sRGB's and the channels added up"),
      fmt::format(
          "Greys are not affected. A 3D LUT, NAME.3d.cube, has no such error{}.",
          is_srgb ? ""
                  : fmt::format(", and {} has {}", option("target", "srgb"), is_by_curve ? "none" : "less")));
}

Error needing_3d_lut(const Calibration& calibration) {
  if (calibration.lut_side > 0)
    return {"this 3D LUT mixes the channels, which only another 3D LUT can do",
            "Write NAME.3d.cube or NAME.png, or start from a profile or readings"};
  return {
      "only a 3D LUT holds a gamut for PQ. A matrix is for SDR: in HDR, Windows converts each window itself",
      fmt::format("Write NAME.3d.cube, or give {}", option("gamut", "native"))};
}

std::string taker_of(const Destination& destination, const Signal& taken) {
  if (destination.kind != Destination::Kind::kFile || destination.signal.tone)
    return taken.is_pq() ? "it would be shown in HDR mode" : "it would be shown in SDR";
  return fmt::format("the {} format is loaded only in SDR: a gamma table is undefined in HDR mode",
                     destination.output.format);
}

}  // namespace

void tell_of_mhc2_tables(const Calibration& calibration, Severity severity, FindingSink findings) {
  if (calibration.format != "mhc2" || signal_of(calibration).is_pq()) return;
  findings.add(finding_of(severity, Code::kAdapted,
                          "These are a profile's MHC2 tables, which Windows applies by itself once the "
                          "profile is installed. A ramp would then apply them a second time.",
                          "Load them only where that profile is not installed."));
}

std::optional<Error> judge_suitability(const Calibration& calibration, const Signal& signal,
                                       const Destination& destination, const Format& rules,
                                       FindingSink findings) {
  Signal taken = destination.signal;
  if (!taken.tone && rules.shape.sdr_only) taken.tone = Tone{};
  const bool is_file = destination.kind == Destination::Kind::kFile;
  if (destination.kind == Destination::Kind::kMonitor && compare(signal, taken).curve) {
    return Error("the ramp is for a PQ signal, in HDR mode, and a monitor's gamma table acts only in SDR",
                 "On Windows, install it as an mhc2 profile with `gammalut install --hdr`");
  }
  const MatrixUse matrix = matrix_use_of(destination, rules);
  const bool is_mhc2 = matrix == MatrixUse::kAsWindows;
  // An unknown signal counts as SDR, except in mhc2, which can serve either mode.
  if (!taken.tone && !signal.tone && !is_mhc2) taken.tone = Tone{};
  if (!destination.output.bare) judge_signal(signal, taken, taker_of(destination, taken), findings);
  if (rules.name == kGdi.name || rules.name == kDxgi.name) {
    const bool is_loaded = destination.kind == Destination::Kind::kMonitor;
    tell_of_mhc2_tables(calibration, is_loaded ? Severity::kWarning : Severity::kNote, findings);
  }
  if (is_file && signal.is_pq() && !taken.tone && !rules.shape.records_signal) {
    findings.note(Code::kAdapted,
                  fmt::format("The ramp is for a PQ signal, which the {} format cannot record.", rules.name),
                  "Load it only in HDR mode.");
  }
  if (calibration.measured &&
      compare({.video_levels = signal.video_levels == true}, calibration.measured->signal).range) {
    findings.warn(Code::kSignal,
                  "The display was measured at video levels, and the ramp's 0..1 stands for those.",
                  fmt::format("If nothing after the table squeezes the signal to 16..235, add {}.",
                              option("video_levels")));
  }
  if (const auto& hdr = calibration.hdr; hdr && hdr->sdr_white) {
    if (const auto peak = destination.output.peak_luminance ? destination.output.peak_luminance : hdr->peak;
        peak && *peak < *hdr->sdr_white) {
      findings.warn(Code::kReach,
                    fmt::format("SDR white is above the display's peak of {:.0f} cd/m2.", *peak),
                    fmt::format("Check the slider and {}.", option("peak_luminance")));
    }
  }

  if (!calibration.matrix) return std::nullopt;
  if (calibration.matrix->needs_3d_lut && matrix != MatrixUse::kExact) return needing_3d_lut(calibration);
  if (is_mhc2) warn_of_windows_matrix(*calibration.matrix, signal, findings);
  if (matrix == MatrixUse::kExact && destination.output.optimize)
    return Error("only curves can be optimised, and this 3D LUT holds a matrix too",
                 "Leave out " + option("optimize"));
  if (is_mhc2 || matrix == MatrixUse::kExact) return std::nullopt;
  if (!calibration.matrix->inherited) {
    return Error(
        fmt::format("a gamut needs a matrix, which mixes the channels, and {} holds only a curve for each",
                    is_file ? fmt::format("the {} format", destination.output.format) : "a table"),
        "Write an mhc2 profile, NAME.mhc2.icm, or a 3D LUT, NAME.3d.cube; or leave out " + option("gamut"));
  }
  // An icc profile keeps the matrix in its MHC2 tag, and the profile writer warns about that.
  if (matrix == MatrixUse::kNone) warn_of_lost_matrix(findings);
  return std::nullopt;
}

Ramp ramp_alone(const Calibration& calibration, FindingSink findings) {
  if (calibration.matrix && calibration.matrix->needs_3d_lut) throw needing_3d_lut(calibration);
  if (calibration.matrix) warn_of_lost_matrix(findings);
  judge_signal(signal_of(calibration), {Tone{}}, "its curves alone do not say so, and would be wrong in SDR",
               findings);
  return calibration.ramp;
}

}  // namespace color::detail
