// What an output accepts, and a ramp resampled for it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "color/curve.hpp"
#include "color/error.hpp"

namespace color {

// A test by which an output refuses a whole table, made on its 256 words a channel.
enum class RefusalRule {
  kGdi,   // an entry is further than 32768 from the identity
  kDxvk,  // each channel is flat, falls somewhere, or steps by 32767 or more
  kWine,  // a channel is flat or inverted, leaves the range of its ends, has a raised black or an odd gamma
};

// What an output accepts. The defaults are DXGI's largest table.
struct Capabilities {
  // Where the control points are. The hardware draws straight lines between them.
  Grid grid = Grid::even(1025);
  // Every height lies within min..max.
  float min = 0;
  float max = 1;
  // Whether the output can scale and offset what leaves the table.
  bool scale_and_offset = false;
  // Bits that reach the display; 0 when unknown. Heights are never rounded to it.
  int bits = 0;
  // Whether the output refuses a table that falls anywhere.
  bool never_falls = false;
  // The output's other reasons to refuse a table. If empty, the `gdi` format uses GDI's.
  std::vector<RefusalRule> refusal_rules{};
  // Bits of the codes that enter the table; 0 when unknown. The positions are in 0..1 all the same.
  int input_bits = 0;
};

// A ramp resampled for one output, which shows height * scale + offset.
struct Table {
  Grid grid = Grid::even(2);
  // Red, green and blue, one height for each position.
  std::array<std::vector<float>, 3> heights{};
  std::array<float, 3> scale{1, 1, 1};
  std::array<float, 3> offset{0, 0, 0};
};

// Samples the ramp at the output's control points. Scale and offset are used only where the ramp does not
// fit min..max and the output has them; otherwise heights are held to the range, with a warning. Past
// white, all channels stop rising when the first reaches `max`, which keeps white's balance.
COLOR_API Table make_table(const Ramp& ramp, const Capabilities& capabilities, FindingSink findings = {});

// make_table() into a table that the caller keeps. From the third call for one output on, nothing is
// allocated. After an Error, its heights are unspecified.
COLOR_API void fill_table(const Ramp& ramp, const Capabilities& capabilities, Table& table,
                          FindingSink findings = {});

// The ramp that an output draws from the table, scale and offset included.
COLOR_API Ramp to_ramp(const Table& table);

// What SetDeviceGammaRamp and Direct3D 9's SetGammaRamp take: red, green, blue, where 65535 is 1.
using GdiRamp = std::array<std::array<std::uint16_t, 256>, 3>;

// What to do with an entry further than GDI's limit of 32768 from the identity.
enum class OnLimit {
  kRefuse,  // throw an Error that names the channel and the entry
  kClamp,   // hold it inside, with a warning
  kIgnore,  // keep it, for Direct3D 9, which has no such limit
};

// A 256-entry table of 16-bit words comes out bit for bit.
COLOR_API GdiRamp make_gdi_ramp(const Ramp& ramp, OnLimit on_limit = OnLimit::kRefuse,
                                FindingSink findings = {});

// Direct3D 9's default ramp, 0..255 on a scale of 65535, is read as the identity that it stands for.
COLOR_API Ramp to_ramp(const GdiRamp& words, FindingSink findings = {});

}  // namespace color
