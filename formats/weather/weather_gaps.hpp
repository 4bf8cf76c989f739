#pragma once

#include "energy/climate/weather.hpp"

namespace roofyield {

/// Gives records that are absent, or lack irradiance by day, the values of the same time on the nearest day, with a
/// warning. If a gap is over 3 days long, or the gaps are over 5% of the daylight, nothing is changed.
void fill_short_gaps(Weather& weather);

}  // namespace roofyield
