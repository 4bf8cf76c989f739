#include "formats/meter/meter_file.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_readings.hpp"

namespace roofyield {
namespace {

constexpr int most_missing_hours = hours_per_year / 2;

struct Sums {
  std::vector<double> kw = std::vector<double>(hours_per_year);
  std::vector<int> counts = std::vector<int>(hours_per_year);
  std::array<int, days_per_year> years{};  ///< The one that is used for each day, or 0.
};

/// The middle of a reading's interval. Nothing for a gap, or for 29 February.
std::optional<DateTime> time_of(double start_seconds, double kw, double step_seconds) {
  const DateTime time = date_time(start_seconds + step_seconds / 2);
  if (!exists(kw) || (time.month == 2 && time.day == 29)) return std::nullopt;
  return time;
}

/// Of a date that comes in several years, the year with the most readings counts, or else the latest.
void choose_years(const MeterReadings& meter, Sums& sums) {
  std::map<std::pair<std::size_t, int>, int> readings_on;
  for (const auto& [start_seconds, kw] : meter.readings) {
    const std::optional<DateTime> time = time_of(start_seconds, kw, meter.step_seconds);
    if (!time) continue;
    const std::size_t day = static_cast<std::size_t>(hour_of_year(*time)) / 24;
    int& year = sums.years[day];
    const int count = ++readings_on[{day, time->year}];
    if (std::pair(count, time->year) > std::pair(readings_on[{day, year}], year)) year = time->year;
  }
}

Sums sum_by_hour(const MeterReadings& meter, const std::string& name, Load& load) {
  Sums sums;
  choose_years(meter, sums);
  std::int64_t left_out = 0;
  for (const auto& [start_seconds, kw] : meter.readings) {
    const std::optional<DateTime> time = time_of(start_seconds, kw, meter.step_seconds);
    if (!time) continue;
    const auto hour = static_cast<std::size_t>(hour_of_year(*time));
    if (sums.years[hour / 24] != time->year) {
      ++left_out;
      continue;
    }
    sums.kw[hour] += kw;
    ++sums.counts[hour];
    load.weekdays[hour / 24] = static_cast<std::uint8_t>(time->weekday);
  }
  if (left_out > 0)
    warn(fmt::format("{} spans over a year; of each date the fullest or else the latest is used, and {} left out", name,
                     counted(left_out, "reading")));
  return sums;
}

/// The same hour of the nearest day that has it, on the same day of the week if there is one.
int nearest_like(int hour, const Sums& sums) {
  for (const int step : {7 * 24, 24, 1}) {
    for (int away = step; away <= hours_per_year / 2; away += step) {
      for (const int other : {(hour + hours_per_year - away) % hours_per_year, (hour + away) % hours_per_year}) {
        if (sums.counts[other] > 0) return other;
      }
    }
  }
  return hour;
}

std::string describe_hour(int hour) {
  const auto month = std::ranges::upper_bound(first_hour, hour) - first_hour.begin();
  return fmt::format("month {}, day {}, {:02}:00", month, (hour - first_hour[month - 1]) / 24 + 1, hour % 24);
}

}  // namespace

Load read_meter(const TextTable& table, const MeterOptions& options) {
  const MeterReadings meter = read_readings(table, options);
  Load load;
  const Sums sums = sum_by_hour(meter, table.name(), load);
  const auto empty = std::ranges::count(sums.counts, 0);
  if (empty > most_missing_hours) {
    throw DataError(
        "{} covers {} of the year's 8,760 hours, and at least half are needed. For a shorter record, use load.shape "
        "and load.yearly_kwh",
        table.name(), grouped(static_cast<double>(hours_per_year - empty)));
  }
  const auto per_hour = static_cast<int>(3600 / meter.step_seconds);
  const auto is_short = [&](int count) { return count < per_hour; };
  if (const auto short_hours = std::ranges::count_if(sums.counts, is_short); short_hours > 0) {
    warn(fmt::format(
        "{} has gaps in {}, the first at {}; they are filled from the rest of the hour or the nearest week",
        table.name(), counted(short_hours, "hour"),
        describe_hour(static_cast<int>(std::ranges::find_if(sums.counts, is_short) - sums.counts.begin()))));
  }
  if (const auto twice = std::ranges::count_if(sums.counts, [&](int count) { return count > per_hour; }); twice > 0) {
    if (twice > hours_per_year / 4)
      throw DataError("{} has several readings for many times; keep only the rows of consumption, on a 24-hour clock",
                      table.name());
    warn(fmt::format("{} has repeated readings in {}; they are averaged", table.name(), counted(twice, "hour")));
  }

  const auto first_day = std::ranges::find_if(sums.years, [](int year) { return year != 0; }) - sums.years.begin();
  for (int day = 0; day < days_per_year; ++day) {
    const auto known = day < first_day ? first_day : day - 1;
    if (sums.years[day] == 0)
      load.weekdays[day] = static_cast<std::uint8_t>((load.weekdays[known] + day - known + 7 * 53) % 7);
  }
  for (int hour = 0; hour < hours_per_year; ++hour) {
    const int from = sums.counts[hour] > 0 ? hour : nearest_like(hour, sums);
    load.stated_kwh += load.kwh[hour] = static_cast<float>(sums.kw[from] / sums.counts[from]);
  }
  if (load.stated_kwh == 0) throw DataError("{}: every reading is 0; check load.column", table.name());
  return load;
}

}  // namespace roofyield
