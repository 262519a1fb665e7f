// A colorimeter's corrections for a kind of display, as ArgyllCMS and DisplayCAL keep them.
#pragma once

#include <array>
#include <utility>

#include "color/io.hpp"
#include "color/measurements.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

// Keywords of our own in a .ti3: the correction that its readings have had, and that a photometer took them.
inline constexpr std::string_view kCorrectionKeyword = "COLORIMETER_CORRECTION";
// The x, y of the gamut whose matrix the levels have been through.
inline constexpr std::string_view kMatrixKeyword = "BEHIND_MATRIX_FOR";
inline constexpr std::string_view kLutKeyword = "THROUGH_3D_LUT";
inline constexpr std::string_view kAmbientKeyword = "REFLECTED_AMBIENT_CDM2";
inline constexpr std::string_view kLuminanceOnlyKeyword = "LUMINANCE_ONLY";
// The keywords that tell of a measurement. ArgyllCMS writes the last three.
inline constexpr std::array<std::pair<std::string_view, std::string Readings::*>, 4> kRecordKeywords{
    {{"DISPLAY", &Readings::display},
     {"TARGET_INSTRUMENT", &Readings::meter},
     {"CREATED", &Readings::date},
     {"DISPLAY_TYPE_BASE_ID", &Readings::display_type_base}}};

// Whether the file is a .ccss, which only the meter's own driver can use.
bool is_spectral_samples(const File& file);
// From a .ccmx: true XYZ is this times what was read.
Matrix read_correction(const File& file);

// Whether a matrix is as near the identity as real corrections are.
bool is_plausible_correction(const Matrix& matrix);

void require_correctable(bool has_chromaticity);
// Applies a .ccmx to the readings. Throws where they are corrected already.
void correct(Readings& readings, const File& correction);

}  // namespace color::detail
