#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "core/calendar.hpp"
#include "core/time_zone.hpp"
#include "core/units.hpp"

namespace roofyield {

inline constexpr int quarters_per_day = 96;

/// A year of consumption. Its hours are by standard time, as the sun's are, while tariffs and habits follow the wall
/// clock.
struct Load {
  Hourly kwh{};
  std::array<std::uint8_t, days_per_year> weekdays{};  ///< Monday is 0.
  double stated_kwh = 0;  ///< The yearly figure that these hours go with: their sum, before any modifier.

  std::array<std::int8_t, hours_per_year> quarters_ahead{};  ///< Of the wall clock, in each hour.

  /// The quarter of an hour on the wall clock, counted from the start of the year, in which a quarter of an hour falls.
  int wall_quarter(int hour, int quarter = 0) const {
    return (4 * (hour + hours_per_year) + quarter + quarters_ahead[hour]) % (4 * hours_per_year);
  }
  int wall_hour(int hour) const { return wall_quarter(hour) / 4; }

  /// A year that starts on a Monday, as SAM's does.
  void start_on_monday() {
    for (int day = 0; day < days_per_year; ++day) weekdays[day] = static_cast<std::uint8_t>(day % 7);
  }
};

struct LoadShape {
  std::array<double, 24> hours{};                      ///< Weights, of any scale.
  Monthly months{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};  ///< Of a day's consumption.
  unsigned working_days = 0x7F;                        ///< A bit for each, with Monday the lowest.
  double base_load = 0.15;                             ///< A day off over a working day.
  double yearly_kwh = missing;                         ///< A typical customer's.
};

struct LoadModifiers {
  double noise = 0;  ///< Each hour is moved by up to this share, before its month is scaled back.
  int seed = 1;
  bool cooling = false;    ///< 20% more from 12:00 to 17:00, in the three months round midsummer.
  bool ev = false;         ///< 15% more from 18:00 to 22:00.
  bool heat_pump = false;  ///< 5% more at all hours.
  bool machinery = false;  ///< 15% more from 08:00 to 17:00.

  bool southern = false;  ///< Those months are November to January, and not May to July.

  bool operator==(const LoadModifiers&) const = default;
};

/// The ways in which a user can state a year's consumption. Each is missing when it is unset.
struct LoadAmount {
  double yearly_kwh = missing, monthly_kwh = missing, kwh_per_m2 = missing;
  double floors = 1;

  bool is_set() const { return exists(yearly_kwh) || exists(monthly_kwh) || exists(kwh_per_m2); }
  bool has_equal_months() const { return exists(monthly_kwh) && !exists(kwh_per_m2); }
  /// By floor area before the month's amount, and by that before the year's. `area_m2` is the footprint.
  double kwh_in_year(double area_m2) const {
    return exists(kwh_per_m2) ? kwh_per_m2 * area_m2 * floors : value_or(12 * monthly_kwh, yearly_kwh);
  }
};

/// A year that comes to 1 kWh before the modifiers, with a twelfth in each month if `equal_months`.
Load make_load(const LoadShape& shape, const LoadModifiers& modifiers, bool equal_months,
               const std::optional<TimeZone>& zone = std::nullopt);
/// From the hours of a year, which start on `first_weekday`. 29 February is passed over, as in a meter file. Nothing
/// unless there are 8,760 or 8,784.
std::optional<Load> load_from_hours(std::span<const double> kwh, std::size_t first_weekday);
/// Adds the modifiers, but not the noise, to any load.
void modify(Load& load, const LoadModifiers& modifiers);

}  // namespace roofyield
