// OpenEXR images through OpenEXR's own files, not the library's streams.
#pragma once

#include <ImfHeader.h>
#include <ImfPixelType.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace test {

// Tiled where the header has a tile description. `value` gives each channel's pixels, counted row after row.
void write_image(const std::string& path, const Imf::Header& header,
                 const std::function<float(const std::string&, std::size_t)>& value);

struct Image {
  Imf::Header header;
  std::map<std::string, std::vector<float>> channels;
};
Image read_image(const std::string& path);

Imf::Header header_with(const Imath::Box2i& window, const std::vector<std::string>& channels,
                        Imf::PixelType type);

}  // namespace test
