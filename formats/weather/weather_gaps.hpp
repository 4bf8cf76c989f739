#pragma once

#include "energy/climate/weather.hpp"

namespace roofyield {

/// Empties irradiance that only stands for a lost value: one far below zero, such as -99, and that of a day without
/// any light although the sun is well up. Polar night is left alone, and PVGIS's dark days are only warned of.
void mark_hidden_gaps(Weather& weather);

/// Gives records that are absent, or lack irradiance by day, the values of the same time on the nearest day, with a
/// warning. If a gap is over 3 days long, or the gaps are over 5% of the daylight, nothing is changed.
void fill_short_gaps(Weather& weather);

}  // namespace roofyield
