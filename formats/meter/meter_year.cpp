#include "formats/meter/meter_year.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

constexpr int most_missing_hours = hours_per_year / 2;

/// The part of a reading that lies in one hour.
struct HourPiece {
  int year, hour, weekday;
  double length_h, kw, ahead_h;
};

/// Without gaps, and without 29 February.
std::vector<HourPiece> cut_into_hours(const TimedReadings& timed) {
  constexpr double longest_seconds = 31 * 86400;
  std::vector<HourPiece> pieces;
  for (const auto& [start, length, kw, ahead_h] : timed.readings) {
    if (!exists(kw) || length > longest_seconds) continue;
    for (double from = start; from < start + length;) {
      const double to = std::min(3600 * (std::floor(from / 3600) + 1), start + length);
      const DateTime time = date_time((from + to) / 2);
      if (time.month != 2 || time.day != 29)
        pieces.push_back(
            {time.year, static_cast<int>(hour_of_year(time)), time.weekday, (to - from) / 3600, kw, ahead_h});
      from = to;
    }
  }
  return pieces;
}

struct HourSums {
  std::vector<double> kwh = std::vector<double>(hours_per_year);
  std::vector<double> covered_h = std::vector<double>(hours_per_year);
  std::array<int, days_per_year> years{};  ///< The one that is used for each day, or 0.
};

/// Of a date that comes in several years, the year with the most hours of readings counts, or else the latest.
void choose_years(const std::vector<HourPiece>& pieces, HourSums& sums) {
  std::map<std::pair<int, int>, double> hours_on;
  for (const HourPiece& piece : pieces) hours_on[{piece.hour / 24, piece.year}] += piece.length_h;
  std::array<double, days_per_year> most_h{};
  for (const auto& [date, hours] : hours_on) {
    if (hours < most_h[date.first] - 1e-6) continue;
    most_h[date.first] = hours;
    sums.years[date.first] = date.second;
  }
}

HourSums sum_by_hour(const TimedReadings& timed, const std::string& name, Load& load) {
  const std::vector<HourPiece> pieces = cut_into_hours(timed);
  HourSums sums;
  choose_years(pieces, sums);
  std::array<int, hours_per_year> years_in_hour{};
  double left_out_h = 0;
  // A year of readings that starts at another hour than midnight has one date in two parts, and both are kept.
  for (const bool is_of_chosen_year : {true, false}) {
    for (const HourPiece& piece : pieces) {
      if ((sums.years[piece.hour / 24] == piece.year) != is_of_chosen_year) continue;
      if (years_in_hour[piece.hour] != piece.year && sums.covered_h[piece.hour] > 1 - 1e-6) {
        left_out_h += piece.length_h;
        continue;
      }
      if (years_in_hour[piece.hour] == 0) years_in_hour[piece.hour] = piece.year;
      sums.kwh[piece.hour] += piece.kw * piece.length_h;
      sums.covered_h[piece.hour] += piece.length_h;
      load.quarters_ahead[piece.hour] = static_cast<std::int8_t>(std::lround(4 * piece.ahead_h));
      if (is_of_chosen_year) load.weekdays[piece.hour / 24] = static_cast<std::uint8_t>(piece.weekday);
    }
  }
  if (left_out_h > 0) {
    warn(
        fmt::format("{} spans more than a year. Where a date occurs in several years, the year with the most complete "
                    "readings is used, or the latest if they are equally complete. This leaves out {}",
                    name, counted(std::llround(std::ceil(left_out_h)), "hour")));
  }
  return sums;
}

/// The same hour of the nearest day that has it, on the same day of the week if there is one.
int nearest_like(int hour, const HourSums& sums) {
  for (const int step : {7 * 24, 24, 1}) {
    for (int away = step; away <= hours_per_year / 2; away += step) {
      for (const int other : {(hour + hours_per_year - away) % hours_per_year, (hour + away) % hours_per_year}) {
        if (sums.covered_h[other] > 0) return other;
      }
    }
  }
  return hour;
}

std::string describe_hour(int hour) {
  const auto month = std::ranges::upper_bound(first_hour, hour) - first_hour.begin();
  return fmt::format("month {}, day {}, {:02}:00", month, (hour - first_hour[month - 1]) / 24 + 1, hour % 24);
}

/// Returns the number of hours with a gap.
std::int64_t check_coverage(const HourSums& sums, const std::string& name) {
  if (const auto empty = std::ranges::count(sums.covered_h, 0); empty > most_missing_hours) {
    throw DataError(
        "{} covers {} of the year's 8,760 hours, and at least half are needed. For a shorter record, use load.shape "
        "and load.yearly_kwh",
        name, grouped(static_cast<double>(hours_per_year - empty)));
  }
  if (const auto twice = std::ranges::count_if(sums.covered_h, [](double hours) { return hours > 1 + 1e-6; });
      twice > 0) {
    if (twice > hours_per_year / 4)
      throw DataError(
          "{} has several readings for many of its timestamps. Select the consumption rows with load.channel, and "
          "check that the times use a 24-hour clock",
          name);
    warn(fmt::format("{} has repeated readings in {}; they are averaged", name, counted(twice, "hour")));
  }
  const auto is_short = [](double hours) { return hours < 1 - 1e-6; };
  const auto short_hours = std::ranges::count_if(sums.covered_h, is_short);
  if (short_hours > 0) {
    warn(fmt::format(
        "{} has gaps in {}, the first at {}; they are filled from the rest of the hour or the nearest week", name,
        counted(short_hours, "hour"),
        describe_hour(static_cast<int>(std::ranges::find_if(sums.covered_h, is_short) - sums.covered_h.begin()))));
  }
  return short_hours;
}

void fill_weekdays(const HourSums& sums, Load& load) {
  const auto first_day = std::ranges::find_if(sums.years, [](int year) { return year != 0; }) - sums.years.begin();
  for (int day = 0; day < days_per_year; ++day) {
    const auto known = day < first_day ? first_day : day - 1;
    if (sums.years[day] == 0)
      load.weekdays[day] = static_cast<std::uint8_t>((load.weekdays[known] + day - known + 7 * 53) % 7);
  }
}

/// A missing hour is on the zone's wall clock, or without a zone on that of the hour before it.
void fill_clock(const HourSums& sums, const TimedReadings& timed, Load& load) {
  const int year = std::ranges::max(sums.years);
  for (int hour = 0; hour < hours_per_year; ++hour) {
    if (sums.covered_h[hour] > 0) continue;
    load.quarters_ahead[hour] = load.quarters_ahead[(hour + hours_per_year - 1) % hours_per_year];
    if (!timed.zone) continue;
    const double leap_day_s = hour >= first_hour[2] && exists(unix_seconds(year, 2, 29)) ? 86400 : 0;
    const double utc_seconds = unix_seconds(year, 1, 1) + leap_day_s + 3600 * (hour - timed.utc_offset_h);
    if (exists(utc_seconds))
      load.quarters_ahead[hour] =
          static_cast<std::int8_t>(std::lround(4 * (timed.zone->offset_h_at(utc_seconds) - timed.utc_offset_h)));
  }
}

void warn_if_implausible(const Load& load, const std::string& name, bool has_unit) {
  // Assumptions: few buildings take under 50 kWh a year or over 100 MW, and a home in watts looks like a factory in kW.
  const double mean_kw = load.stated_kwh / hours_per_year;
  if (load.stated_kwh < 50 || mean_kw > (has_unit ? 1e5 : 50)) {
    warn(fmt::format("{} comes to {} kWh a year, which is implausible{}; check load.unit and load.column", name,
                     grouped(load.stated_kwh, load.stated_kwh < 50 ? 1 : 0),
                     has_unit ? "" : " for most buildings, and the file does not state its unit"));
  }
}

}  // namespace

MeterYear make_meter_year(std::span<const MeterReadings> files, const SiteClock& site) {
  const std::string name = files.size() == 1
                               ? files[0].name
                               : fmt::format("{} with {}", files[0].name, counted(std::ssize(files) - 1, "other file"));
  const TimedReadings timed = on_standard_time(files, site);
  const bool is_in_utc = !files[0].readings.empty() && files[0].readings[0].offset_h == 0;
  if (is_in_utc && !exists(timed.utc_offset_h) && site.usual_offset_h == 0 && !site.is_provisional) {
    warn(
        fmt::format("{} has timestamps in UTC, and the site's local time is assumed to be UTC too. If it is not, set "
                    "site.time_zone",
                    name));
  }
  MeterYear year{.utc_offset_h = timed.utc_offset_h};
  Load& load = year.load;
  const HourSums sums = sum_by_hour(timed, name, load);
  year.hours_with_gaps = check_coverage(sums, name);
  fill_weekdays(sums, load);
  fill_clock(sums, timed, load);
  for (int hour = 0; hour < hours_per_year; ++hour) {
    const int from = sums.covered_h[hour] > 0 ? hour : nearest_like(hour, sums);
    load.stated_kwh += load.kwh[hour] = static_cast<float>(sums.kwh[from] / sums.covered_h[from]);
  }
  if (load.stated_kwh == 0) throw DataError("{}: every reading is 0; check load.column", name);
  warn_if_implausible(load, name, !files[0].unit.empty());
  return year;
}

}  // namespace roofyield
