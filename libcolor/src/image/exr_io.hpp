// OpenEXR's streams over our files and memory, and its failures as our Error.
#pragma once

#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfIO.h>

#include <array>
#include <cstdio>
#include <optional>
#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "base/file.hpp"

namespace color::detail {

inline constexpr std::size_t kMaxImageSide = 65'536;
inline constexpr std::size_t kMaxImagePixels = std::size_t{1} << 28;
inline constexpr std::size_t kMaxImageChannels = 64;

// Reads from memory, or from an open file of a known size.
class ExrSource : public Imf::IStream {
 public:
  explicit ExrSource(std::string_view bytes) : Imf::IStream(""), bytes_(bytes), size_(bytes.size()) {}
  ExrSource(std::FILE* file, std::uint64_t size) : Imf::IStream(""), file_(file), size_(size) {}

  bool read(char* into, int count) override;
  std::uint64_t tellg() override { return position_; }
  void seekg(std::uint64_t position) override { position_ = position; }

  // Checks the header against the limits before OpenEXR allocates memory for the sizes that it declares.
  void require_header_in_limits(std::size_t most_width, std::size_t most_pixels);

 private:
  std::string take(std::size_t count);
  std::string take_name();

  std::string_view bytes_;
  std::FILE* file_ = nullptr;
  std::uint64_t size_;
  std::uint64_t position_ = 0;
};

// Writes to a string, or to an output file.
class ExrSink : public Imf::OStream {
 public:
  explicit ExrSink(OutputFile* file = nullptr) : Imf::OStream(""), file_(file) {}

  void write(const char* from, int count) override;
  std::uint64_t tellp() override { return position_; }
  void seekp(std::uint64_t position) override;

  // OpenEXR writes its index in a destructor and swallows failures there, so call this afterwards.
  void require_written() const;

  std::string bytes;

 private:
  OutputFile* file_;
  std::uint64_t position_ = 0;
  std::optional<Error> failure_;
};

// The names of the channels that serve as red, green and blue: R, G and B, or one grey channel three times.
std::array<std::string, 3> colour_channels(const Imf::ChannelList& channels);

template <class Work>
auto reading_exr(Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const Error&) {
    throw;
  } catch (const std::exception& error) {
    throw Error(std::string("the OpenEXR image is damaged or cut off (") + error.what() + ")", kExportAgain);
  }
}

}  // namespace color::detail
