// Readings as ArgyllCMS's dispread writes them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "color/measurements.hpp"

namespace color::detail {

inline constexpr std::string_view kOriginator = "ORIGINATOR \"libcolor\"";

// `head` is more lines for its header.
std::string encode_ti3(const Readings& readings, int decimals = 6, std::string_view head = {});

// For Calibration::readings.
std::vector<std::string> to_embed(std::span<const Readings> passes);

}  // namespace color::detail
