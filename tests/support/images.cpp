#include "support/images.hpp"

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfTiledOutputFile.h>
#include <half.h>

#include <deque>

namespace test {
namespace {

std::size_t pixels_of(const Imf::Header& header) {
  const Imath::V2i size = header.dataWindow().size();
  return static_cast<std::size_t>(size.x + 1) * static_cast<std::size_t>(size.y + 1);
}

}  // namespace

Imf::Header header_with(const Imath::Box2i& window, const std::vector<std::string>& channels,
                        Imf::PixelType type) {
  Imf::Header header(Imath::Box2i({0, 0}, {99, 99}), window);
  for (const std::string& name : channels) header.channels().insert(name, Imf::Channel(type));
  return header;
}

void write_image(const std::string& path, const Imf::Header& header,
                 const std::function<float(const std::string&, std::size_t)>& value) {
  std::deque<std::vector<float>> floats;
  std::deque<std::vector<Imath::half>> halves;
  Imf::FrameBuffer frame;
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) {
    std::vector<float>& values = floats.emplace_back(pixels_of(header));
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = value(channel.name(), i);
    const void* data = values.data();
    if (channel.channel().type == Imf::HALF) data = halves.emplace_back(values.begin(), values.end()).data();
    frame.insert(channel.name(), Imf::Slice::Make(channel.channel().type, data, header.dataWindow()));
  }
  if (header.hasTileDescription()) {
    Imf::TiledOutputFile file(path.c_str(), header);
    file.setFrameBuffer(frame);
    file.writeTiles(0, file.numXTiles() - 1, 0, file.numYTiles() - 1);
  } else {
    Imf::OutputFile file(path.c_str(), header);
    file.setFrameBuffer(frame);
    file.writePixels(header.dataWindow().size().y + 1);
  }
}

Image read_image(const std::string& path) {
  Imf::InputFile file(path.c_str());
  Image image{file.header(), {}};
  Imf::FrameBuffer frame;
  for (auto channel = image.header.channels().begin(); channel != image.header.channels().end(); ++channel) {
    std::vector<float>& values = image.channels[channel.name()] = std::vector<float>(pixels_of(image.header));
    frame.insert(channel.name(), Imf::Slice::Make(Imf::FLOAT, values.data(), image.header.dataWindow()));
  }
  file.setFrameBuffer(frame);
  file.readPixels(image.header.dataWindow().min.y, image.header.dataWindow().max.y);
  return image;
}

}  // namespace test
