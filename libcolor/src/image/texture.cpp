#include "image/texture.hpp"

#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStringAttribute.h>
#include <fmt/core.h>

#include "base/limits.hpp"
#include "image/exr_io.hpp"

namespace color::detail {

Ramp read_texture(std::string_view bytes) {
  return reading_exr([&] {
    ExrSource source(bytes);
    source.require_header_in_limits(kMaxEntries, kMaxImagePixels);
    Imf::InputFile file(source, 0);
    const Imath::Box2i window = file.header().dataWindow();
    const int width = window.size().x + 1;
    if (window.size().y != 0) {
      throw Error(fmt::format("this is a {} x {} picture, not an N x 1 table", width, window.size().y + 1),
                  "Give a picture to " + job(Job::kPreview) + ", after the table");
    }
    const std::array<std::string, 3> names = colour_channels(file.header().channels());
    Ramp ramp;
    std::vector<float> values(static_cast<std::size_t>(width));
    for (std::size_t c = 0; c < 3; ++c) {
      Imf::FrameBuffer frame;
      frame.insert(names[c], Imf::Slice::Make(Imf::FLOAT, values.data(), window));
      file.setFrameBuffer(frame);
      file.readPixels(window.min.y);
      ramp[c] = Curve::table(values);
    }
    return ramp;
  });
}

std::string write_texture(const Table& table, const std::string& comment) {
  Imf::Header header(static_cast<int>(table.grid.size()), 1);
  header.compression() = Imf::NO_COMPRESSION;  // the one that every engine's loader reads
  header.insert("comments", Imf::StringAttribute(comment));
  Imf::FrameBuffer frame;
  for (std::size_t c = 0; c < 3; ++c) {
    const std::string name(1, "RGB"[c]);
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    frame.insert(name, Imf::Slice::Make(Imf::FLOAT, table.heights[c].data(), header.dataWindow()));
  }
  ExrSink sink;
  {
    Imf::OutputFile file(sink, header, 0);
    file.setFrameBuffer(frame);
    file.writePixels(1);
  }
  return std::move(sink.bytes);
}

}  // namespace color::detail
