#pragma once

#include "formats/format.hpp"

namespace color::detail {

// The format whose rules apply: for a header, that of its API.
const Format& rules_of(const WriteOptions& options);

// The output that a table is made for, where the format can hold it.
Capabilities capabilities_for(const Ramp& ramp, const WriteOptions& options);

}  // namespace color::detail
