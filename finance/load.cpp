#include "finance/load.hpp"

#include "core/noise.hpp"
#include "finance/load_clock.hpp"

namespace roofyield {

Load make_load(const LoadShape& shape, const LoadModifiers& modifiers, bool equal_months,
               const std::optional<TimeZone>& zone) {
  Load load{.stated_kwh = 1};
  load.start_on_monday();
  if (zone) follow_wall_clock(load, *zone);
  Monthly totals{};
  for (int month = 0; month < 12; ++month)
    totals[month] = equal_months ? 1 : shape.months[month] * days_in_month[month];
  totals = scaled_to(totals, 1);

  Noise noise(modifiers.seed);
  for (int month = 0; month < 12; ++month) {
    double sum = 0;
    for (int i = first_hour[month]; i < first_hour[month + 1]; ++i) {
      const int wall_hour = load.wall_hour(i);
      const bool working = (shape.working_days >> load.weekdays[wall_hour / 24] & 1) != 0;
      sum += load.kwh[i] = static_cast<float>(shape.hours[wall_hour % 24] * (working ? 1 : shape.base_load) *
                                              (1 + modifiers.noise * (2 * noise.uniform() - 1)));
    }
    for (int i = first_hour[month]; i < first_hour[month + 1] && sum > 0; ++i)
      load.kwh[i] = static_cast<float>(load.kwh[i] * totals[month] / sum);
  }
  modify(load, modifiers);
  return load;
}

std::optional<Load> load_from_hours(std::span<const double> kwh, std::size_t first_weekday) {
  const bool is_leap_year = kwh.size() == hours_per_year + 24;
  if (kwh.size() != hours_per_year && !is_leap_year) return std::nullopt;
  Load load;
  for (int hour = 0; hour < hours_per_year; ++hour) {
    const int given = is_leap_year && hour >= first_hour[2] ? hour + 24 : hour;
    load.stated_kwh += load.kwh[hour] = static_cast<float>(kwh[given]);
    load.weekdays[hour / 24] = static_cast<std::uint8_t>((first_weekday + given / 24) % 7);
  }
  return load;
}

void modify(Load& load, const LoadModifiers& modifiers) {
  for (int i = 0; i < hours_per_year; ++i) {
    const int hour = load.wall_hour(i) % 24;
    const bool is_summer =
        modifiers.southern ? i >= first_hour[10] || i < first_hour[1] : i >= first_hour[4] && i < first_hour[7];
    if (modifiers.cooling && is_summer && hour >= 12 && hour < 17) load.kwh[i] *= 1.2F;
    if (modifiers.ev && hour >= 18 && hour < 22) load.kwh[i] *= 1.15F;
    if (modifiers.heat_pump) load.kwh[i] *= 1.05F;
    if (modifiers.machinery && hour >= 8 && hour < 17) load.kwh[i] *= 1.15F;
  }
}

}  // namespace roofyield
