#pragma once

#include "finance/hourly_flows.hpp"
#include "formats/json.hpp"

namespace roofyield {

// Both use the names of the table that `estimate --hourly` writes.

/// A row for each hour of the day, with the means over the year. Null without flows.
Json typical_day_json(const HourlyFlows& flows);
/// A list of 8,760 values for each flow.
Json hourly_json(const HourlyFlows& flows);

}  // namespace roofyield
