// Making a colorimeter read as a better meter does, on one kind of display.
#pragma once

#include <array>
#include <cstddef>
#include <string>

#include "color/model.hpp"

namespace color {

struct Correction {
  // The reference's XYZ is these rows times the meter's.
  std::array<Xyz, 3> matrix{};
  // How many patches both meters read, and the dE2000 between them on those: without the matrix, and with it.
  std::size_t patches = 0;
  ErrorStats before{};
  ErrorStats after{};
  // White's alone, without the matrix. With it, white is exact.
  double white_before = 0;
  // A .ccmx, for ReadingsOptions::correction, ArgyllCMS and DisplayCAL.
  std::string bytes{};
};

// Ohno and Hardis's four-colour method. Both files have the same patches, among them white and full red,
// green and blue. Repeats are averaged.
COLOR_API Correction make_correction(const Readings& meter, const Readings& reference,
                                     FindingSink findings = {});

}  // namespace color
