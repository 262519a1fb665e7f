// What a profile holds.
#include <fmt/core.h>

#include "icc/display.hpp"
#include "tags/calibration.hpp"
#include "tags/directory.hpp"
#include "tags/embedded.hpp"
#include "verdict/figures.hpp"

namespace color {

ProfileInfo inspect_profile(const File& file, FindingSink findings) {
  using namespace detail;
  return naming(file.name, [&] {
    const TagDirectory directory(file.bytes);
    ProfileInfo info;
    const auto minor = static_cast<std::uint8_t>(file.bytes[9]);
    info.version = fmt::format("{}.{}", static_cast<std::uint8_t>(file.bytes[8]), minor >> 4U);
    for (const TagDirectory::Entry& entry : directory.entries())
      info.tags.push_back(printable(entry.signature));
    info.calibrations = calibration_tags(finder_of(directory));

    or_left_out("The signal", findings, [&] { info.signal = signal_of_profile(file.bytes); });
    or_left_out("The readings", findings,
                [&] { info.has_readings = embedded_readings(file.bytes).has_value(); });
    or_left_out("The description of the display", findings,
                [&] { describe_display(file.bytes, info, findings); });
    for (std::size_t c = 0; c < 3 && info.tone_response; ++c) {
      ToneResponse& tone = (*info.tone_response)[c];
      tone.gamma_at_50 =
          effective_gamma(0.5, (tone.curve(0.5) - tone.curve(0)) / (tone.curve(1) - tone.curve(0)));
    }
    return info;
  });
}

DisplayModel read_display(const std::filesystem::path& path, const ReadOptions& options,
                          FindingSink findings) {
  return read_display(read_file(path), options, findings);
}

}  // namespace color
