#include <png.h>

#include <algorithm>
#include <cmath>
#include <csetjmp>
#include <new>

#include "base/file.hpp"
#include "color/curve.hpp"
#include "color/error.hpp"
#include "image/strips.hpp"
#include "image/texture.hpp"

namespace color::detail {
namespace {

class PngWriter : public StripWriter {
 public:
  PngWriter(OutputFile& file, const Imath::Box2i& window, bool with_alpha, int bits)
      : file_(file),
        window_(window),
        next_row_(window.min.y),
        channels_(with_alpha ? 4 : 3),
        bytes_(bits > 0 && bits <= 8 ? 1 : 2) {
    if (state_.info == nullptr) throw std::bad_alloc();
    guard([&] {
      png_set_write_fn(state_.png, this, take_bytes, [](png_structp) {});
      png_set_compression_level(state_.png, 3);
      png_set_IHDR(state_.png, state_.info, static_cast<png_uint_32>(window.size().x + 1),
                   static_cast<png_uint_32>(window.size().y + 1), static_cast<int>(8 * bytes_),
                   with_alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                   PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      png_write_info(state_.png, state_.info);
    });
  }

  void write(const Strip& strip) override {
    const int left = std::max(strip.window.min.x, window_.min.x);
    const int right = std::min(strip.window.max.x, window_.max.x);
    const int bottom = std::min(strip.window.max.y, window_.max.y);
    if (left > right) return;
    write_background(std::min(strip.window.min.y, window_.max.y + 1));
    const std::vector<float> alpha = strip.alpha();
    std::vector<std::uint16_t> words(static_cast<std::size_t>(right - left) + 1);
    std::vector<png_byte> row(row_bytes());
    for (; next_row_ <= bottom; ++next_row_) {
      const std::size_t from = static_cast<std::size_t>(next_row_ - strip.window.min.y) * strip.width() +
                               static_cast<std::size_t>(left - strip.window.min.x);
      for (std::size_t c = 0; c < channels_; ++c) {
        quantize(std::span(c < 3 ? strip.colour[c] : alpha).subspan(from, words.size()), words);
        for (std::size_t i = 0; i < words.size(); ++i) {
          png_byte* sample =
              &row[((static_cast<std::size_t>(left - window_.min.x) + i) * channels_ + c) * bytes_];
          sample[0] = static_cast<png_byte>(bytes_ == 1 ? (words[i] + 128) / 257 : words[i] / 256);
          if (bytes_ == 2) sample[1] = static_cast<png_byte>(words[i]);
        }
      }
      guard([&] { png_write_row(state_.png, row.data()); });
    }
  }

  void finish() override {
    write_background(window_.max.y + 1);
    guard([&] { png_write_end(state_.png, nullptr); });
  }

 private:
  struct State {
    png_structp png = png_create_write_struct(
        PNG_LIBPNG_VER_STRING, nullptr, [](png_structp failed, png_const_charp) { png_longjmp(failed, 1); },
        [](png_structp, png_const_charp) {});
    png_infop info = png_create_info_struct(png);
    ~State() { png_destroy_write_struct(&png, &info); }
  };

  [[nodiscard]] std::size_t row_bytes() const {
    return (static_cast<std::size_t>(window_.size().x) + 1) * channels_ * bytes_;
  }

  void write_background(int until) {
    std::vector<png_byte> row(row_bytes());
    for (; next_row_ < until; ++next_row_) guard([&] { png_write_row(state_.png, row.data()); });
  }

  // No exception may cross libpng, so its bytes are held until it has returned.
  static void take_bytes(png_structp png, png_bytep data, std::size_t size) {
    static_cast<PngWriter*>(png_get_io_ptr(png))->pending_.append(reinterpret_cast<const char*>(data), size);
  }

  template <class Work>
  void guard(const Work& work) {
    if (setjmp(png_jmpbuf(state_.png)) != 0)
      throw Error("the PNG image cannot be encoded", "Write .exr instead");
    work();
    file_.write(pending_);
    pending_.clear();
  }

  OutputFile& file_;
  Imath::Box2i window_;
  int next_row_;
  std::size_t channels_;
  std::size_t bytes_;
  State state_;
  std::string pending_;
};

}  // namespace

std::string write_strip(const Lut3d& lut) {
  const std::size_t side = lut.side;
  std::vector<png_byte> pixels;
  for (std::size_t pixel = 0; pixel < lut.nodes.size(); ++pixel) {
    for (const float value :
         lut.nodes[pixel % side + side * (pixel / side / side + side * (pixel / side % side))])
      pixels.push_back(static_cast<png_byte>(std::lround(255 * value)));
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(side * side);
  image.height = static_cast<png_uint_32>(side);
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = 2 * pixels.size() + 1024;
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0)
    throw Error("the PNG image cannot be encoded", "Write a .3d.cube instead");
  return bytes.substr(0, size);
}

std::unique_ptr<StripWriter> png_writer(OutputFile& file, const Imath::Box2i& window, bool with_alpha,
                                        int bits) {
  return std::make_unique<PngWriter>(file, window, with_alpha, bits);
}

}  // namespace color::detail
