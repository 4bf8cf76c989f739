#pragma once

#include "energy/yield/yield_model.hpp"
#include "pipeline/estimate/arrangement.hpp"

namespace roofyield {

/// The mean over a roof's planes and, if `shaded`, its skylines. `model` is settled, and `system` is its own.
Yield arranged_yield(YieldModel& model, const PvSystem& system, const Arrangement& arrangement, bool shaded = true);
/// The same for each hour, in kWh/kWp.
void arranged_hours(YieldModel& model, const Arrangement& arrangement, Hourly& hours);

}  // namespace roofyield
