#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/errors.hpp"

namespace color::detail {

// Loads three channels of 16-bit words and reads them back, trying twice, since some drivers drop the first
// call. A driver that keeps only 8 bits or more gets a warning; anything else is an Error with that remedy.
template <class Words, class Load, class Read>
void load_and_read_back(const Words& wanted, const Load& load, const Read& read, const std::string& output,
                        const char* remedy, Warnings* warnings) {
  int worst = 0;
  for (int attempt = 0; attempt < 2; ++attempt) {
    load();
    const Words found = read();
    if (found == wanted) return;
    worst = 0;
    for (std::size_t c = 0; c < 3; ++c) {
      if (found[c].size() != wanted[c].size())
        throw Error("the gamma table changed its size", "Try again", output);
      for (std::size_t i = 0; i < wanted[c].size(); ++i)
        worst = std::max(worst, std::abs(found[c][i] - wanted[c][i]));
    }
  }
  if (worst > 256)
    throw Error(fmt::format("the ramp was not taken: it reads back up to {} of 65535 off", worst), remedy,
                output);
  warn(warnings,
       fmt::format("{} reads back up to {} of 65535 off, as when a driver keeps fewer than 16 bits.", output,
                   worst));
}

}  // namespace color::detail
