#pragma once

#include "core/calendar.hpp"

namespace roofyield {

/// kWh/kWp in a year of 365 days: daily irradiation (kWh/m2) x performance ratio x 365.
inline double simple_yield(double daily_kwh_m2, double performance_ratio) {
  return daily_kwh_m2 * performance_ratio * days_per_year;
}

/// Each month's daily irradiation over the year's, from latitude alone. The twelve average 1.
/// A rough shape, for when nothing about the site's seasons is known.
Monthly seasonal_factors(double latitude_deg);

/// A year's energy shared among the months by those factors and their days.
Monthly months_by_latitude(double yearly, double latitude_deg);

}  // namespace roofyield
