#pragma once

#include "color/files.hpp"

namespace color::detail {

// A capability file, whose keys are in docs/formats.md.
Capabilities parse_capabilities(const File& file);

}  // namespace color::detail
