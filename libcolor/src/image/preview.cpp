// Pictures through the scan-out model.
#include "image/preview.hpp"

#include <ImfInputFile.h>
#include <ImfThreading.h>

#include <algorithm>
#include <bit>
#include <mutex>
#include <thread>

#include "base/finding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "color/preview.hpp"
#include "colours/lut_kernel.hpp"
#include "image/exr_io.hpp"
#include "image/strips.hpp"

namespace color {
namespace detail {
namespace {

namespace fs = std::filesystem;

// The most values in a strip, over all channels.
constexpr std::size_t kStripValues = std::size_t{1} << 21;
// The values of one channel that a thread takes at a time.
constexpr std::size_t kPiece = 32'768;

bool wants_png(const fs::path& output) {
  const std::string extension = lower(to_utf8(output.extension()));
  if (extension == ".exr") return false;
  if (extension == ".png" || output == "-") return true;
  throw Error("a preview is written as .exr or .png", "Change the extension", {}, to_utf8(output));
}

// OpenEXR's pool of threads belongs to the process; a host program that has set it keeps its choice.
void use_all_cores() {
  static std::once_flag once;
  std::call_once(once, [] {
    if (Imf::globalThreadCount() == 0)
      Imf::setGlobalThreadCount(static_cast<int>(std::thread::hardware_concurrency()));
  });
}

std::unique_ptr<StripWriter> writer_for(const fs::path& output, OutputFile& file, const Imf::Header& header,
                                        const std::vector<Strip::Other>& others, int bits,
                                        FindingSink findings) {
  if (!wants_png(output)) return exr_writer(file, header, others);
  const bool with_alpha = std::ranges::any_of(others, &Strip::Other::is_alpha);
  if (others.size() > (with_alpha ? 1U : 0U))
    findings.warn(Code::kImage, "PNG holds only colour and alpha, so the other channels are left out.");
  const Imath::Box2i& window = header.displayWindow();
  const std::size_t width = static_cast<std::size_t>(window.size().x) + 1;
  const std::size_t height = static_cast<std::size_t>(window.size().y) + 1;
  require_within(std::max(width, height), kMaxImageSide, "pixels in a side of the display window");
  require_within(width * height, kMaxImagePixels, "pixels in the display window");
  if (!window.intersects(header.dataWindow()))
    findings.warn(Code::kImage, "All the image's data lies outside its display window, so the PNG is blank.");
  return png_writer(file, window, with_alpha, bits);
}

// OpenEXR's colour is premultiplied by alpha, and PNG's never is.
void divide_by_alpha(Strip& strip) {
  const std::vector<float> alpha = strip.alpha();
  for (std::vector<float>& plane : strip.colour) {
    for (std::size_t i = 0; i < alpha.size(); ++i) plane[i] /= alpha[i] > 0 && alpha[i] < 1 ? alpha[i] : 1;
  }
}

void pass_image(Imf::InputFile& image, const PlaneMap& hardware, const ScanoutOptions& options,
                const fs::path& output, FindingSink findings) {
  const Imf::Header& header = image.header();
  const std::array<std::string, 3> names = colour_channels(header.channels());
  const bool png = wants_png(output);
  std::optional<Matrix> mix =
      names[0] != names[1] && (options.linear || png) ? matrix_to_rec709(header) : std::nullopt;
  if (mix && !options.linear) {
    findings.warn(
        Code::kImage,
        "The image's primaries (" + primaries_in(header) + ") are not sRGB's, as a PNG's are taken to be.",
        "If it holds linear light, " + option("linear") + " converts it.");
    mix.reset();
  }
  Strip strip;
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) {
    if (std::ranges::find(names, channel.name()) == names.end())
      strip.others.push_back({channel.name(), channel.channel().type, {}});
  }
  OutputFile file(output);
  const auto writer =
      writer_for(output, file, mix ? as_rec709(header) : header, strip.others, options.bits, findings);
  const Imath::Box2i window = header.dataWindow();
  const std::size_t row_values = (static_cast<std::size_t>(window.size().x) + 1) * (3 + strip.others.size());
  const int rows = static_cast<int>(std::bit_floor(std::max<std::size_t>(kStripValues / row_values, 1)));
  for (int top = window.min.y; top <= window.max.y; top += rows) {
    strip.move_to({{window.min.x, top}, {window.max.x, std::min(top + rows - 1, window.max.y)}});
    image.setFrameBuffer(strip.frame(names));
    image.readPixels(strip.window.min.y, strip.window.max.y);
    if (names[0] == names[1]) strip.colour[1] = strip.colour[2] = strip.colour[0];
    if (png) divide_by_alpha(strip);
    if (mix) mix_channels(*mix, strip);
    hardware(strip.colour);
    writer->write(strip);
  }
  writer->finish();
  file.commit();
}

PlaneMap through_table(const Table& table, const ScanoutOptions& options) {
  return [scanout = Scanout(table, options)](auto& planes) { scan_out_planes(scanout, planes); };
}

PlaneMap through_nothing(const ScanoutOptions& options) {
  return through_table(make_table({}, {.grid = Grid::even(2)}), options);
}

// The surface, then the LUT, then the output's bits.
PlaneMap through_lut(const Lut3d& lut, const ScanoutOptions& options) {
  lut({});  // throws for a damaged one
  return [kernel = LutKernel(lut.side, lut.nodes), bits = options.bits,
          surface = through_nothing({.surface = options.surface, .linear = options.linear}),
          output = through_nothing({.bits = options.bits, .truncates = options.truncates})](
             std::array<std::vector<float>, 3>& planes) {
    surface(planes);
#pragma omp parallel for schedule(static)
    for (std::size_t at = 0; at < planes[0].size(); at += kPiece)
      kernel.apply({&planes[0][at], &planes[1][at], &planes[2][at]}, std::min(kPiece, planes[0].size() - at));
    if (bits > 0) output(planes);
  };
}

void write_image(const PlaneMap& hardware, const ScanoutOptions& options, const fs::path& image,
                 const fs::path& output, FindingSink findings) {
  wants_png(output);
  use_all_cores();
  naming(to_utf8(image), [&] {
    const InputFile input(image);
    reading_exr([&] {
      ExrSource source(input.stream(), input.size());
      source.require_header_in_limits(kMaxImageSide, kMaxImagePixels);
      Imf::InputFile file(source);
      pass_image(file, hardware, options, output, findings);
    });
  });
}

// The chart is a signal already.
ScanoutOptions for_chart(ScanoutOptions options) {
  options.linear = false;
  return options;
}

void write_chart(const PlaneMap& hardware, const ScanoutOptions& options, const fs::path& output) {
  const std::array halves{chart_half(through_nothing(for_chart(options)), false), chart_half(hardware, true)};
  OutputFile file(output);
  const Imf::Header header(halves[1].window.max.x + 1, halves[1].window.max.y + 1);
  const auto writer = writer_for(output, file, header, {}, options.bits, nullptr);
  for (const Strip& half : halves) writer->write(half);
  writer->finish();
  file.commit();
}

}  // namespace

void scan_out_planes(const Scanout& scanout, std::array<std::vector<float>, 3>& planes) {
  const std::size_t pieces = (planes[0].size() + kPiece - 1) / kPiece;
#pragma omp parallel for schedule(static)
  for (std::size_t piece = 0; piece < 3 * pieces; ++piece) {
    const std::span rest = std::span(planes[piece / pieces]).subspan(piece % pieces * kPiece);
    scanout.apply(piece / pieces, rest.first(std::min(kPiece, rest.size())));
  }
}

}  // namespace detail

using namespace detail;

void preview_image(const Table& table, const ScanoutOptions& options, const std::filesystem::path& image,
                   const std::filesystem::path& output, FindingSink findings) {
  write_image(through_table(table, options), options, image, output, findings);
}

void preview_image_through(const Lut3d& lut, const ScanoutOptions& options,
                           const std::filesystem::path& image, const std::filesystem::path& output,
                           FindingSink findings) {
  write_image(through_lut(lut, options), options, image, output, findings);
}

void preview_chart(const Table& table, const ScanoutOptions& options, const std::filesystem::path& output) {
  write_chart(through_table(table, for_chart(options)), options, output);
}

void preview_chart_through(const Lut3d& lut, const ScanoutOptions& options,
                           const std::filesystem::path& output) {
  write_chart(through_lut(lut, for_chart(options)), options, output);
}

}  // namespace color
