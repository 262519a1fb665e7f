// Descriptions that several commands print, each as text and as JSON.
#pragma once

#include <array>
#include <string>

#include "color/measurements.hpp"
#include "color/verdict.hpp"
#include "gammalut/json.hpp"

namespace cli {

// "1 row" or "3 rows".
inline std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

inline constexpr std::array<const char*, 3> kChannels{"red", "green", "blue"};

// "Label:" padded to a column, the value, and a line end.
std::string row(std::string_view label, std::string_view value);

std::string text_of(color::Chromaticity white);
Json white_json(color::Chromaticity white);
// White's chromaticity and temperature where known, and its luminance in cd/m2 or null.
Json white_json(const color::Figures& figures);
// Such as "945:1", or why there is no such number.
std::string contrast_text(const color::Figures& figures);
std::string text_of(const color::Primaries& primaries);
std::string text_of(const color::ErrorStats& error);

// Rows in columns, of which the first holds the headings.
std::string table_text(const std::vector<std::vector<std::string>>& rows);
// The table of the limits, then the result.
std::string text_of(const std::vector<color::LimitResult>& limits);
Json json_of(const std::vector<color::LimitResult>& limits);
// A verification in full, as `verify` prints it.
std::string text_of(const color::Verification& result, const color::Readings& readings,
                    const color::Target& target);
Json json_of(const color::Verification& result, const color::Readings& readings, const color::Target& target,
             const color::Tolerances& tolerances);

std::string text_of(const color::Readings& readings);
Json json_of(const color::Readings& readings);

// End points, dips and a plot.
std::string text_of(const color::Ramp& ramp, std::size_t entries);
Json json_of(const color::Ramp& ramp, std::size_t entries);

}  // namespace cli
