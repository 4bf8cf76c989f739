#pragma once

#include "finance/load.hpp"

namespace roofyield {

/// Sets how far the wall clock is ahead in each hour of a load that has weekdays but no year. The clocks change by
/// today's rules, on the dates that fit those weekdays.
void follow_wall_clock(Load& load, const TimeZone& zone);

}  // namespace roofyield
