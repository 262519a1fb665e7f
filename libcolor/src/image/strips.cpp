#include "image/strips.hpp"

#include <ImfOutputFile.h>
#include <half.h>

#include <algorithm>
#include <cstring>
#include <optional>
#include <string_view>

#include "image/exr_io.hpp"

namespace color::detail {
namespace {

// The attributes, except those of the old file's layout or pixels. Header::erase leaks in OpenEXR 3.1.
Imf::Header lasting_attributes(const Imf::Header& source) {
  constexpr std::array<std::string_view, 7> kStale{
      "channels", "chunkCount", "dwaCompressionLevel", "lineOrder", "preview", "tiles", "type"};
  Imf::Header header;
  for (auto each = source.begin(); each != source.end(); ++each) {
    if (std::ranges::find(kStale, each.name()) == kStale.end()) header.insert(each.name(), each.attribute());
  }
  return header;
}

class ExrWriter : public StripWriter {
 public:
  ExrWriter(OutputFile& file, const Imf::Header& source, const std::vector<Strip::Other>& others)
      : sink_(&file) {
    Imf::Header header = lasting_attributes(source);
    // A lossy scheme would change the channels that must pass unchanged.
    if (header.compression() > Imf::PIZ_COMPRESSION) header.compression() = Imf::ZIP_COMPRESSION;
    // Halves would round away the very steps that a preview is to show.
    for (const char* name : {"R", "G", "B"}) header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    for (const Strip::Other& other : others) header.channels().insert(other.name, Imf::Channel(other.type));
    guard([&] { file_.emplace(sink_, header); });
  }

  void write(const Strip& strip) override {
    guard([&] {
      file_->setFrameBuffer(strip.frame({"R", "G", "B"}));
      file_->writePixels(static_cast<int>(strip.rows()));
    });
  }

  void finish() override {
    guard([&] { file_.reset(); });
  }

 private:
  // OpenEXR wraps or swallows what its stream throws, and the stream's own error is the clearer one.
  template <class Work>
  void guard(const Work& work) {
    try {
      work();
    } catch (const std::exception&) {
      sink_.require_written();
      throw;
    }
    sink_.require_written();
  }

  ExrSink sink_;
  std::optional<Imf::OutputFile> file_;
};

}  // namespace

void Strip::move_to(const Imath::Box2i& place) {
  window = place;
  for (std::vector<float>& plane : colour) plane.resize(width() * rows());
  for (Other& other : others) other.bytes.resize(width() * rows() * (other.type == Imf::HALF ? 2 : 4));
}

std::vector<float> Strip::alpha() const {
  const auto found = std::ranges::find_if(others, &Other::is_alpha);
  std::vector<float> values(found == others.end() ? 0 : colour[0].size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::uint16_t bits = 0;
    if (found->type == Imf::FLOAT) {
      std::memcpy(&values[i], &found->bytes[4 * i], 4);
    } else {
      std::memcpy(&bits, &found->bytes[2 * i], 2);
      values[i] = Imath::half(Imath::half::FromBits, bits);
    }
  }
  return values;
}

Imf::FrameBuffer Strip::frame(const std::array<std::string, 3>& names) const {
  Imf::FrameBuffer frame;
  for (std::size_t c = 3; c-- > 0;)
    frame.insert(names[c], Imf::Slice::Make(Imf::FLOAT, colour[c].data(), window));
  for (const Other& other : others)
    frame.insert(other.name, Imf::Slice::Make(other.type, other.bytes.data(), window));
  return frame;
}

std::unique_ptr<StripWriter> exr_writer(OutputFile& file, const Imf::Header& header,
                                        const std::vector<Strip::Other>& others) {
  return std::make_unique<ExrWriter>(file, header, others);
}

}  // namespace color::detail
