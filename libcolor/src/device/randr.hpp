// An X server's gamma tables as raw words. randr_absent.cpp stands in where the build has no X11.
#pragma once

#include <string>
#include <vector>

#include "color/x11.hpp"
#include "output/rules.hpp"

namespace color::detail {

// Those that show a picture. Each function throws Error where the server cannot be used.
std::vector<X11Output> randr_outputs(const std::string& server);
Words randr_read(const X11Output& output);
void randr_write(const X11Output& output, const Words& words);

}  // namespace color::detail
