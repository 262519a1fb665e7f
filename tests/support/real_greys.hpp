// Ramps for displays whose 256 greys were all measured, judged on those greys.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "color/color.hpp"

namespace test {

// The luminance of each code in a table with a heading and the columns level and luminance.
std::vector<double> greys_in(const std::filesystem::path& path);

// The largest error in the contrast of TG18's 17 steps, as a fraction. `ambient` is in cd/m2.
double contrast_error(const std::vector<double>& greys, const color::Ramp& ramp, double ambient);

struct GreySurvey {
  // A display is faulty where a ramp to gamma 2.2 from 18, 52 or 256 greys raises black by a tenth, loses 1%
  // of white, or is 1 L* worse somewhere than the baseline; or where the GSDF's contrast is 10% off.
  int faulty = 0;
  std::string faults;
  // The median of the displays' mean errors, over that of straight lines through the same greys.
  double from_18 = 0;
  double from_52 = 0;
};

GreySurvey survey_greys(const std::vector<std::filesystem::path>& files);

// Ramps to gamma 2.2 from 6 even greys of one display, with each other display as the known unit.
struct LikeTrial {
  std::string known;
  std::string unit;
  bool is_called_unlike = false;
  // Mean errors in L*: with the known unit, without it, and of straight lines.
  double like = 0;
  double plain = 0;
  double lines = 0;
};

// Files whose names differ only after the last dash are of the same model. `stride` thins out the pairs.
std::vector<LikeTrial> try_likes(const std::vector<std::filesystem::path>& files, bool same_model,
                                 std::size_t stride);

}  // namespace test
