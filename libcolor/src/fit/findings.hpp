// What a person should know of a fit, in words.
#pragma once

#include "fit/choice.hpp"
#include "fit/ends.hpp"

namespace color::detail {

void find_in_fit(const Fit& fit, const Screening& screening, const Solution& chosen, const Ends& ends,
                 FindingSink findings);

}  // namespace color::detail
