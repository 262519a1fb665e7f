#include "readings/correction.hpp"

#include <fmt/core.h>

#include "base/cgats.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"

namespace color::detail {

bool is_spectral_samples(const File& file) {
  return first_content_line(plain_text(file.bytes).value_or("")).starts_with("CCSS");
}

bool is_plausible_correction(const Matrix& matrix) {
  const Xyz white = multiply(matrix, to_xyz(kD65));
  return determinant(matrix) > 0.1 && std::ranges::min(white) > 0.4 && std::ranges::max(white) < 2.5;
}

Matrix read_correction(const File& file) {
  return naming(file.name, [&] {
    if (is_spectral_samples(file))
      throw Error("a .ccss needs the meter's own sensor data, so only spotread can use it",
                  "Give a .ccmx, or measure with spotread");
    const std::string text = plain_text(file.bytes).value_or("");
    if (!first_content_line(text).starts_with("CCMX"))
      throw Error("not a .ccmx: it does not start with CCMX", "Name a colorimeter's correction matrix");
    const CgatsTable table = parse_cgats(text).front();
    Matrix matrix{};
    for (std::size_t k = 0; k < 3; ++k) {
      const auto column = table.column(std::string("XYZ_") + "XYZ"[k]);
      if (!column || table.lines.size() != 3)
        throw Error("the matrix is not three rows of XYZ_X, XYZ_Y and XYZ_Z", kExportAgain);
      for (std::size_t row = 0; row < 3; ++row) matrix[row][k] = table.number(row, *column);
    }
    if (!is_plausible_correction(matrix))
      throw Error("the matrix is too far from the identity to be a meter's correction", "Check its values",
                  at_line(table.lines[0]));
    return matrix;
  });
}

void require_correctable(bool has_chromaticity) {
  if (!has_chromaticity)
    throw Error("a matrix cannot correct readings of luminance alone", "Leave out " + option("correction"));
}

void correct(Readings& readings, const File& correction) {
  const Matrix matrix = read_correction(correction);
  require_correctable(readings.has_chromaticity);
  if (!readings.correction.empty())
    throw Error(fmt::format("these readings have been corrected already, with {}", readings.correction),
                "Leave out " + option("correction"));
  for (Reading& row : readings.rows) row.xyz = multiply(matrix, row.xyz);
  readings.correction = bare_name(correction.name);
  readings.assumptions.push_back("corrected with " + printable(readings.correction));
}

}  // namespace color::detail
