// What job files and specifications share.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

#include "color/error.hpp"
#include "color/io.hpp"

namespace color::detail {

// Throws Error unless the file is TOML whose format_version is from 1 to `latest`.
toml::table parse_toml(const File& file, int latest);

// Throws an Error that names the node's line.
[[noreturn]] void fail_at(const toml::node& node, std::string problem, std::string remedy);

// An array's items, or else the node itself.
std::vector<const toml::node*> items_of(const toml::node& node);

}  // namespace color::detail
