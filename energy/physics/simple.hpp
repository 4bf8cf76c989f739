#pragma once

#include <cmath>

#include "core/calendar.hpp"

namespace roofyield {

/// kWh/kWp in a year of 365 days: daily irradiation (kWh/m2) x performance ratio x 365.
inline double simple_yield(double daily_kwh_m2, double performance_ratio) {
  return daily_kwh_m2 * performance_ratio * days_per_year;
}

/// Each month's daily irradiation over the year's, from latitude alone. The twelve average 1.
/// A rough shape, for when nothing about the site's seasons is known.
inline Monthly seasonal_factors(double latitude_deg) {
  constexpr Monthly northern{0.85, 0.90, 1.05, 1.10, 1.15, 1.20, 1.15, 1.10, 1.05, 0.95, 0.90, 0.85};
  const double away = std::abs(latitude_deg);
  const double strength = away < 15 ? 0.05 : away < 30 ? 0.10 : away < 45 ? 0.15 : 0.20;
  Monthly factors{};
  for (int month = 0; month < 12; ++month)
    factors[month] = 1 + strength * (northern[(month + (latitude_deg < 0 ? 6 : 0)) % 12] - 1);
  return scaled_to(factors, 12);
}

/// A year's energy shared among the months by those factors and their days.
inline Monthly months_by_latitude(double yearly, double latitude_deg) {
  Monthly months = seasonal_factors(latitude_deg);
  for (int month = 0; month < 12; ++month) months[month] *= days_in_month[month];
  return scaled_to(months, yearly);
}

}  // namespace roofyield
