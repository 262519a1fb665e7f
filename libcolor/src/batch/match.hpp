// One target for a whole lot.
#pragma once

#include "batch/plan.hpp"

namespace color::detail {

// Gives the recipe the target that all its passing panels reach, tells it in the lot, and records it in the
// output folder. Throws Error where no panel passes.
void match_panels(const Batch& batch, const Plan& plan, JudgedRecipe& judged, Lot& lot);
// What an earlier run recorded so.
Target recorded_target(const Batch& batch, const BatchRecipe& recipe);

}  // namespace color::detail
