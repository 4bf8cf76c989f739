#pragma once

#include <vector>

#include "energy/climate/weather.hpp"

namespace roofyield {

/// One way to take a file's timestamps.
struct WeatherClock {
  double offset_h;     ///< From UTC to the timestamps.
  double later_h = 0;  ///< How long after the time that was read the sun belongs.
};

/// For formats that leave the clock open. Moves the records to the first clock that fits their irradiance, or else to
/// the one that fits best. The clocks come most likely first, and the first is taken when the irradiance cannot tell.
void settle_clock(Weather& weather, const std::vector<WeatherClock>& clocks);

/// Warns when the irradiance is out of step with the sun, all year or in one season.
void check_clock(const Weather& weather);

}  // namespace roofyield
