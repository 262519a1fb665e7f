// The library's options as flags.
#pragma once

#include <initializer_list>
#include <span>
#include <string_view>

#include "color/options.hpp"
#include "common/command.hpp"

namespace cli {

using Names = std::initializer_list<std::string_view>;

// Flags for the `options` whose name or group is in `names`, less those in `but`.
Options flags_for(color::Settings& settings, std::span<const color::Option> options, Names names,
                  Names but = {});

}  // namespace cli
