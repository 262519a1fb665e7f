// Columns of numbers, as most formats hold them: from text, to a ramp, and back.
#pragma once

#include <array>
#include <vector>

#include "formats/format.hpp"

namespace color::detail {

// Three columns of numbers.
using Channels = std::array<std::vector<double>, 3>;

// `count` rows of `width` (1 or 3) numbers from lines[first] on. One column serves all three channels.
Channels read_rows(std::span<const Line> lines, std::size_t first, std::size_t count, std::size_t width);
// Throws where lines remain from `first` on.
void require_end(std::span<const Line> lines, std::size_t first);
// The numbers that follow a line's keyword.
std::vector<double> keyword_values(const Line& line, std::size_t count);
Ramp ramp_over(double low, double high, Channels channels);
Ramp ramp_through(const std::vector<double>& positions, Channels channels, FindingSink findings);

[[noreturn]] void refuse_3d(std::string_view dialect, std::size_t line);

// Whether raw numbers run as smoothly as a gamma table does, which noise and foreign data do not.
bool is_plausible(const Channels& channels);

// A line of red, green and blue for each point, after the position if that is asked for.
void append_rows(std::string& out, const Table& table, char separator, bool with_positions = false);

}  // namespace color::detail
