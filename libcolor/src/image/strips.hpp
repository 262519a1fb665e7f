// Images pass through in strips of rows, so that memory use does not grow with their size.
#pragma once

#include <ImfFrameBuffer.h>
#include <ImfHeader.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "color/hardware.hpp"
#include "colorimetry/spaces.hpp"

namespace color::detail {

class OutputFile;

struct Strip {
  // A channel that passes unchanged, in its own type.
  struct Other {
    std::string name;
    Imf::PixelType type;
    std::vector<char> bytes;

    [[nodiscard]] bool is_alpha() const { return name == "A" && type != Imf::UINT; }
  };

  // The strip's place in the image's data window.
  Imath::Box2i window;
  std::array<std::vector<float>, 3> colour;
  std::vector<Other> others;

  [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(window.size().x) + 1; }
  [[nodiscard]] std::size_t rows() const { return static_cast<std::size_t>(window.size().y) + 1; }
  // The alpha channel as floats, or empty where there is none.
  [[nodiscard]] std::vector<float> alpha() const;
  // Moves the strip, and sizes its channels to match.
  void move_to(const Imath::Box2i& place);
  // A frame buffer with the colour planes under those names. Where a name repeats, the first plane counts.
  [[nodiscard]] Imf::FrameBuffer frame(const std::array<std::string, 3>& names) const;
};

// Takes an image's strips from top to bottom.
class StripWriter {
 public:
  virtual ~StripWriter() = default;
  virtual void write(const Strip& strip) = 0;
  virtual void finish() = 0;
};

// `header` gives the size and attributes, and `others` the channels beside R, G and B.
std::unique_ptr<StripWriter> exr_writer(OutputFile& file, const Imf::Header& header,
                                        const std::vector<Strip::Other>& others);
// Values are clamped to 0..1, in 8 or 16 bits. Parts of `window` outside the strips are black or transparent.
std::unique_ptr<StripWriter> png_writer(OutputFile& file, const Imath::Box2i& window, bool with_alpha,
                                        int bits);

// From an image's linear RGB to Rec. 709's, which is sRGB's. Nothing where the header names no primaries, or
// Rec. 709's. Throws where the primaries are degenerate.
std::optional<Matrix> matrix_to_rec709(const Imf::Header& header);
// "red 0.708, 0.292; green ...", for a header that names them.
std::string primaries_in(const Imf::Header& header);
// The header of an image that has been through that matrix.
Imf::Header as_rec709(Imf::Header header);
void mix_channels(const Matrix& matrix, Strip& strip);

// Changes red, green and blue planes of one size in place.
using PlaneMap = std::function<void(std::array<std::vector<float>, 3>&)>;

// The upper half of the test chart, or the lower, as that hardware draws it.
Strip chart_half(const PlaneMap& hardware, bool after);

}  // namespace color::detail
