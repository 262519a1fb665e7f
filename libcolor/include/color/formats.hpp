// The file formats of tables, and the outputs that they are written for.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "color/icc.hpp"
#include "color/table.hpp"

namespace color {

// The Windows API that a `header` is written for, or none: a plain array of integers.
enum class HeaderApi { kDxgi, kGdi, kPlain };

// The order of a table's integers: all of red first; red, green and blue in turn; or those three in one word,
// with red in the highest bits.
enum class WordLayout { kPlanar, kInterleaved, kPacked };

struct WriteOptions {
  // A name from formats().
  std::string format = "dxgi";
  // The output to write for. Without it, `points` even positions, or the format's usual number for 0.
  std::optional<Capabilities> capabilities{};
  std::size_t points = 0;
  OnLimit on_limit = OnLimit::kRefuse;
  // Chooses the heights that minimise the error between control points, instead of sampling.
  bool optimize = false;
  // For `header`: the API, and the C name of the table.
  HeaderApi header_api = HeaderApi::kDxgi;
  std::string symbol = "gamma_table";
  // For new profiles: 2 or 4.
  int icc_version = 2;
  // For `mhc2`: white in cd/m2, where the input does not tell it.
  std::optional<double> peak_luminance{};
  // For `icc`: describes the display with no table loaded, and writes no calibration tag.
  bool bare = false;
  // For `icc` and `mhc2`: the profile's name, in UTF-8. Empty names a new one after the monitor and the
  // target.
  std::string description{};
  // Bits that reach the display; 0 when unknown. `mem`, `bin`, a plain `header` and `csv` then hold integers
  // of that many bits, from 6 to 16.
  int bits = 0;
  IccTables icc_tables = IccTables::kAuto;
  // For `mem`, `bin` and a plain `header`.
  WordLayout layout = WordLayout::kPlanar;
  // For integers, as LEDs need them: input 0 is 0, and every other entry of a channel that is on is at
  // least 1.
  bool keep_lit = false;
};

// One of the file formats.
struct FormatInfo {
  std::string name{};
  // Without the dot.
  std::string extension{};
  std::string summary{};
  bool reads = false;
  bool writes = false;
  // Whether the format is an ICC profile, which a desktop can install.
  bool is_profile = false;
};

// In the order of their names.
COLOR_API std::vector<FormatInfo> formats();
// The name of the format that a path's extension stands for, or nothing.
COLOR_API std::optional<std::string> format_for(const std::filesystem::path& path);

// One of the outputs that are built in.
struct NamedCapabilities {
  std::string name{};
  std::string description{};
  // Where the figures come from.
  std::string source{};
  std::size_t points = 0;
  // The format that this output loads, from formats().
  std::string format{};
};

COLOR_API std::vector<NamedCapabilities> named_capabilities();
// A built-in output by its name, or a JSON file with the keys of DXGI_GAMMA_CONTROL_CAPABILITIES.
COLOR_API Capabilities read_capabilities(const std::filesystem::path& name_or_file);

}  // namespace color
