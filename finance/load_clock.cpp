#include "finance/load_clock.hpp"

#include <cmath>

namespace roofyield {
namespace {

/// A year without a leap day in which 1 March, and so every later date, has the load's weekday.
int year_like(const Load& load) {
  const int first_of_march = load.weekdays[first_hour[2] / 24];
  // These nine years have each of the seven calendars.
  for (int year = typical_year - 3; year <= typical_year + 5; ++year) {
    const bool is_leap = exists(unix_seconds(year, 2, 29));
    if (!is_leap && date_time(unix_seconds(year, 3, 1)).weekday == first_of_march) return year;
  }
  return typical_year;
}

}  // namespace

void follow_wall_clock(Load& load, const TimeZone& zone) {
  const double standard_h = zone.standard_offset_h();
  const double new_year = unix_seconds(year_like(load), 1, 1) - 3600 * standard_h;
  for (int i = 0; i < hours_per_year; ++i)
    load.quarters_ahead[i] =
        static_cast<std::int8_t>(std::lround(4 * (zone.offset_h_at(new_year + 3600 * i) - standard_h)));
}

}  // namespace roofyield
