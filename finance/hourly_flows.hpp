#pragma once

#include <vector>

namespace roofyield {

/// Where the energy goes in one hour, in kWh:
///   pv + battery_discharge + imported = load + battery_charge + exported + curtailed
struct HourFlows {
  float load = 0, pv = 0;
  float battery_charge = 0, battery_discharge = 0;  ///< At the battery's terminals.
  float grid_charged = 0;                           ///< The part of the charge that is bought.
  float imported = 0, exported = 0, curtailed = 0;
  float state_of_charge = 0;  ///< At the end of the hour, as a share of the battery's size. Missing without one.
};

/// For each of the 8,760 hours.
using HourlyFlows = std::vector<HourFlows>;

}  // namespace roofyield
