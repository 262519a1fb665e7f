// The library's options as flags.
#pragma once

#include <initializer_list>
#include <span>
#include <string_view>

#include "color/options.hpp"
#include "common/command.hpp"

namespace cli {

using Names = std::initializer_list<std::string_view>;

// Those among `options` that have one of these names, or are in a group of that name, less those in `but`.
Options flags_for(color::Settings& settings, std::span<const color::Option> options, Names names,
                  Names but = {});

}  // namespace cli
