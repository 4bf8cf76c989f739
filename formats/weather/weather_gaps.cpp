#include "formats/weather/weather_gaps.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

constexpr int longest_gap_days = 3;
constexpr double most_gap_share = 0.05;

DateTime file_time(const Weather& weather, const WeatherRecord& record) {
  return date_time(record.unix_seconds + 3600 * weather.stamp_offset_h);
}

bool is_on_leap_day(const Weather& weather, const WeatherRecord& record) {
  const DateTime time = file_time(weather, record);
  return time.month == 2 && time.day == 29;
}

/// By the calendar alone, since a typical year's months come from different years.
double hours_between(const Weather& weather, const WeatherRecord& from, const WeatherRecord& to) {
  return std::remainder(hour_of_year(file_time(weather, to)) - hour_of_year(file_time(weather, from)), hours_per_year);
}

bool has_irradiance(const WeatherRecord& record) {
  return exists(record.ghi) || exists(record.dni + record.dif) || exists(record.poa);
}

/// The median, to the minute.
double usual_step_h(const Weather& weather) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < weather.records.size(); ++i)
    steps.push_back(hours_between(weather, weather.records[i - 1], weather.records[i]));
  if (steps.empty()) return missing;
  std::ranges::sort(steps);
  return std::round(60 * steps[steps.size() / 2]) / 60;
}

/// With an empty record for each that is absent, and no leap days. Empty when too many are absent.
std::vector<WeatherRecord> at_every_step(const Weather& weather, double step_h) {
  std::vector<WeatherRecord> records;
  double all_absent = 0;
  for (const WeatherRecord& record : weather.records) {
    if (is_on_leap_day(weather, record)) continue;
    const double absent = records.empty() ? 0 : std::round(hours_between(weather, records.back(), record) / step_h) - 1;
    all_absent += std::max(absent, 0.0);
    if (absent * step_h > 24 * longest_gap_days || all_absent > static_cast<double>(weather.records.size())) return {};
    for (int i = 0; i < absent; ++i) {
      WeatherRecord empty{.unix_seconds = records.back().unix_seconds + 3600 * step_h};
      if (is_on_leap_day(weather, empty)) empty.unix_seconds += 24 * 3600;
      records.push_back(empty);
    }
    records.push_back(record);
  }
  return records;
}

const WeatherRecord* on_nearest_day(const std::vector<WeatherRecord>& records, std::int64_t at, std::int64_t per_day) {
  for (int days = 1; days <= longest_gap_days; ++days) {
    for (const std::int64_t other : {at - days * per_day, at + days * per_day}) {
      if (other >= 0 && other < std::ssize(records) && has_irradiance(records[other])) return &records[other];
    }
  }
  return nullptr;
}

}  // namespace

void mark_hidden_gaps(Weather& weather) {
  // Assumptions: no sensor reads below -50 W/m2 at night, and no cloud hides all light while the sun is 10 degrees up.
  constexpr double lowest_w_m2 = -50;
  constexpr double well_up = 0.17;
  constexpr double least_dark_h = 3;
  for (WeatherRecord& record : weather.records) {
    for (double* irradiance : {&record.ghi, &record.dni, &record.dif}) {
      if (*irradiance < lowest_w_m2) *irradiance = missing;
    }
  }

  const auto solar_day = [&](const WeatherRecord& record) {
    return std::floor(record.unix_seconds / 86400 + weather.longitude_deg / 360);
  };
  const auto has_light = [](const WeatherRecord& record) {
    return record.ghi > 0 || record.dni > 0 || record.dif > 0 || record.poa > 0;
  };
  const auto has_sun = [&](const WeatherRecord& record) {
    return sun_at(record.unix_seconds, weather.latitude_deg, weather.longitude_deg).up > well_up;
  };
  const double step_h = usual_step_h(weather);
  // PVGIS counts its own dark days in its results, and a run on its data should agree with those.
  const bool keeps_dark_days = weather.format.find("PVGIS") != std::string::npos;
  std::vector<DateTime> kept;
  for (auto first = weather.records.begin(); first != weather.records.end();) {
    const auto end = std::find_if(first, weather.records.end(),
                                  [&](const WeatherRecord& record) { return solar_day(record) != solar_day(*first); });
    const std::span day(first, end);
    first = end;
    if (std::ranges::any_of(day, has_light)) continue;
    if (!(static_cast<double>(std::ranges::count_if(day, has_sun)) * step_h >= least_dark_h)) continue;
    if (keeps_dark_days && std::ranges::any_of(day, has_irradiance)) {
      kept.push_back(file_time(weather, day[day.size() / 2]));
      continue;
    }
    for (WeatherRecord& record : day) record.ghi = record.dni = record.dif = record.poa = record.poa_beam = missing;
  }
  if (kept.empty()) return;
  warn(
      fmt::format("{} has {} without any light, first on {}-{:02}-{:02}. They are used as PVGIS gives them, so the "
                  "energy is too low",
                  weather.name, counted(std::ssize(kept), "day"), kept[0].year, kept[0].month, kept[0].day));
}

void fill_short_gaps(Weather& weather) {
  const double step_h = usual_step_h(weather);
  if (!(step_h > 0 && step_h <= 1)) return;
  const std::vector<WeatherRecord> given = at_every_step(weather, step_h);
  const auto is_kept = [&](const WeatherRecord& record) { return !is_on_leap_day(weather, record); };
  const std::int64_t absent = std::ssize(given) - std::ranges::count_if(weather.records, is_kept);
  if (given.empty() || std::ranges::all_of(given, has_irradiance)) return;

  const std::int64_t per_day = std::lround(24 / step_h);
  std::vector<WeatherRecord> filled = given;
  std::int64_t by_day = 0;
  std::vector<std::int64_t> gaps;
  std::int64_t gap_start = 0;
  for (std::int64_t i = 0; i < std::ssize(given); ++i) {
    const double sun_up = sun_at(given[i].unix_seconds, weather.latitude_deg, weather.longitude_deg).up;
    const bool is_day = sun_up > 0.05;
    if (is_day) ++by_day;
    if (has_irradiance(given[i])) {
      if (is_day) gap_start = -1;
      continue;
    }
    const WeatherRecord* other = on_nearest_day(given, i, per_day);
    if (is_day) {
      if (gaps.empty() || gap_start < 0) gap_start = i;
      if (other == nullptr || i - gap_start >= longest_gap_days * per_day) return;
      gaps.push_back(i);
    }
    if (other == nullptr) continue;
    filled[i] = *other;
    filled[i].unix_seconds = given[i].unix_seconds;
    filled[i].air_c = value_or(given[i].air_c, other->air_c);
    filled[i].wind_m_s = value_or(given[i].wind_m_s, other->wind_m_s);
  }
  if (gaps.empty() && absent == 0) return;
  if (static_cast<double>(gaps.size()) > most_gap_share * static_cast<double>(by_day)) return;

  weather.records = std::move(filled);
  if (gaps.empty())
    return warn(
        fmt::format("{} is missing {}, all at night; the gaps are filled", weather.name, counted(absent, "record")));
  const DateTime first = file_time(weather, given[gaps.front()]);
  warn(
      fmt::format("{} has gaps: irradiance is missing for {} in daylight, first on {}-{:02}-{:02}. The gaps are filled "
                  "from the same time on the nearest day",
                  weather.name, counted(std::ssize(gaps), "record"), first.year, first.month, first.day));
}

}  // namespace roofyield
