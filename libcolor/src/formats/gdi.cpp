// The 1,536 bytes that SetDeviceGammaRamp and Direct3D 9's SetGammaRamp take.
#include "base/bytes.hpp"
#include "formats/rows.hpp"
#include "output/rules.hpp"

namespace color::detail {
namespace {

GdiRamp words_in(std::string_view bytes) {
  GdiRamp words{};
  for (std::size_t i = 0; i < sizeof(GdiRamp) / 2; ++i) {
    words[i / 256][i % 256] = static_cast<std::uint16_t>(little_endian(bytes, 2 * i, 2));
  }
  return words;
}

bool recognise_gdi(const Document& document) {
  if (document.bytes.size() != sizeof(GdiRamp)) return false;
  const GdiRamp words = words_in(document.bytes);
  Channels channels;
  for (std::size_t c = 0; c < 3; ++c) channels[c].assign(words[c].begin(), words[c].end());
  return document.extension == "gdi" || is_plausible(channels);
}

Ramp read_gdi(const Document& document, const ReadOptions& /*options*/, FindingSink findings) {
  return to_ramp(words_in(document.bytes), findings);
}

std::string write_gdi(const Output& output) {
  const GdiRamp words = to_gdi_ramp(output.table, output.options.on_limit, output.findings);
  return little_endian_bytes(std::span(&words, 1));
}

}  // namespace

const Format kGdi{
    "gdi",
    "gdi",
    "GDI's SetDeviceGammaRamp and Direct3D 9's SetGammaRamp: 3 x 256 words",
    {.usual_points = 256,
     .least_points = 256,
     .most_points = 256,
     .sdr_only = true,
     .records_signal = false,
     .has_gdi_limit = true,
     .names_output = true,
     .scope =
         {"A GDI ramp holds for the desktop until sleep or a game drops it; under Direct3D 9, not windowed.",
          "Load it again after those, as gammalut-load can."}},
    recognise_gdi,
    read_gdi,
    write_gdi};

}  // namespace color::detail
