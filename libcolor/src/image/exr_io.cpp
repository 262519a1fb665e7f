#include "image/exr_io.hpp"

#include <algorithm>
#include <cstring>
#include <map>

#include "base/bytes.hpp"
#include "base/limits.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"

namespace color::detail {
namespace {

std::size_t channels_in(std::string_view list) {
  std::size_t count = 0;
  for (; list.size() > 1 && list.front() != 0; ++count)
    list.remove_prefix(slice(list, 0, std::min(list.find('\0'), list.size()) + 17).size());
  if (list != std::string_view("\0", 1)) throw Iex::InputExc("the list of channels has the wrong size");
  return count;
}

// OpenEXR reads these types at their fixed size, whatever the header declares. A wrong size would make it
// parse other bytes than require_header_in_limits() has checked.
void require_true_size(std::string_view type, std::string_view value) {
  static const std::map<std::string_view, std::size_t> sizes{{"box2f", 16},
                                                             {"box2i", 16},
                                                             {"chromaticities", 32},
                                                             {"compression", 1},
                                                             {"deepImageState", 1},
                                                             {"double", 8},
                                                             {"envmap", 1},
                                                             {"float", 4},
                                                             {"int", 4},
                                                             {"keycode", 28},
                                                             {"lineOrder", 1},
                                                             {"m33d", 72},
                                                             {"m33f", 36},
                                                             {"m44d", 128},
                                                             {"m44f", 64},
                                                             {"rational", 8},
                                                             {"tiledesc", 9},
                                                             {"timecode", 8},
                                                             {"v2d", 16},
                                                             {"v2f", 8},
                                                             {"v2i", 8},
                                                             {"v3d", 24},
                                                             {"v3f", 12},
                                                             {"v3i", 12}};
  const auto known = sizes.find(type);
  if ((known != sizes.end() && known->second != value.size()) ||
      (type == "floatvector" && value.size() % 4 != 0)) {
    throw Iex::InputExc("an attribute has the wrong size");
  }
}

}  // namespace

bool ExrSource::read(char* into, int count) {
  const auto wanted = static_cast<std::size_t>(count);
  if (count < 0 || position_ > size_ || wanted > size_ - position_)
    throw Iex::InputExc("the file ends early");
  if (file_ == nullptr) {
    std::memcpy(into, bytes_.data() + position_, wanted);
  } else if (!seek(file_, position_) || std::fread(into, 1, wanted, file_) != wanted) {
    throw Iex::InputExc("the file cannot be read");
  }
  position_ += wanted;
  return position_ < size_;
}

std::string ExrSource::take(std::size_t count) {
  std::string bytes(count, '\0');
  read(bytes.data(), static_cast<int>(count));
  return bytes;
}

std::string ExrSource::take_name() {
  std::string name;
  for (char c = take(1)[0]; c != 0; c = take(1)[0]) {
    name += c;
    require_within(name.size(), 255, "bytes in a name");
  }
  return name;
}

void ExrSource::require_header_in_limits(std::size_t most_width, std::size_t most_pixels) {
  if (size_ < 8 || take(4) != "\x76\x2F\x31\x01") throw Error("not an OpenEXR image", "Name a .exr file");
  if ((little_endian(take(4), 0, 4) & 0x1800U) != 0) {
    throw Error("deep and multi-part OpenEXR images are not read", "Export one flat part");
  }
  // OpenEXR allocates a whole block of rows, whose height depends on the compression.
  constexpr std::array<std::size_t, 10> kBlockRows{1, 1, 1, 16, 32, 16, 32, 32, 32, 256};
  std::size_t block_rows = 1;
  std::size_t width = 0;
  std::size_t channels = 0;
  for (std::string name = take_name(); !name.empty(); name = take_name()) {
    const std::string type = take_name();
    const std::size_t size = little_endian(take(4), 0, 4);
    require_within(position_ + size, 16 << 20, "bytes in an image's header");
    const std::string value = take(size);
    require_true_size(type, value);
    const auto field = [&](std::size_t k) {
      return std::int64_t{static_cast<std::int32_t>(little_endian(value, 4 * k, 4))};
    };
    if (name == "dataWindow") {
      width = static_cast<std::size_t>(field(2) - field(0) + 1);
      const auto height = static_cast<std::size_t>(field(3) - field(1) + 1);
      require_within(width, most_width, "pixels in an image's width");
      require_within(height, kMaxImageSide, "pixels in an image's height");
      require_within(width * height, most_pixels, "pixels");
    } else if (type == "tiledesc" || type == "preview") {
      require_within(std::size_t{little_endian(value, 0, 4)} * little_endian(value, 4, 4), 1 << 20,
                     "pixels in a tile or thumbnail");
    } else if (type == "chlist") {
      require_within(channels += channels_in(value), kMaxImageChannels, "channels");
    } else if (type == "compression") {
      block_rows = kBlockRows[std::min<std::size_t>(little_endian(value, 0, 1), kBlockRows.size() - 1)];
    }
  }
  require_within(block_rows * width * channels, 1 << 25, "values in a block of rows");
  position_ = 0;
}

void ExrSink::write(const char* from, int count) {
  const std::string_view data(from, static_cast<std::size_t>(count));
  try {
    if (file_ != nullptr) file_->write(data);
  } catch (const Error& error) {
    failure_ = error;
    throw;
  }
  if (file_ == nullptr) bytes.replace(static_cast<std::size_t>(position_), data.size(), data);
  position_ += data.size();
}

void ExrSink::seekp(std::uint64_t position) {
  if (file_ != nullptr && !seek(file_->stream(), position)) {
    failure_ = Error("an OpenEXR image cannot be written to a pipe", "Name a file");
    require_written();
  }
  position_ = position;
}

void ExrSink::require_written() const {
  if (failure_) throw Error(*failure_);
}

std::array<std::string, 3> colour_channels(const Imf::ChannelList& channels) {
  std::vector<std::string> names;
  for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
    const std::string_view name = channel.name();
    if (channel.channel().xSampling != 1 || channel.channel().ySampling != 1 || name == "RY" ||
        name == "BY") {
      throw Error("luminance-chroma and subsampled images are not read", "Export it as RGB",
                  "channel " + quoted_value(name));
    }
    if (channel.channel().type != Imf::UINT) names.emplace_back(name);
  }
  const auto has = [&](std::string_view name) { return std::ranges::find(names, name) != names.end(); };
  if (has("R") && has("G") && has("B")) return {"R", "G", "B"};
  if (has("r") && has("g") && has("b")) return {"r", "g", "b"};
  if (has("Y") && !has("X") && !has("R") && !has("G") && !has("B")) return {"Y", "Y", "Y"};
  std::erase(names, "A");
  if (names.size() == 1 && names[0] != "Z") return {names[0], names[0], names[0]};
  throw Error("the image has neither R, G and B channels nor one grey channel",
              "Export the layer that is wanted as RGB");
}

}  // namespace color::detail
