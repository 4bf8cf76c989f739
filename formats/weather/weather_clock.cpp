#include "formats/weather/weather_clock.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "core/error.hpp"
#include "core/log.hpp"

namespace roofyield {
namespace {

/// Sound files are up to half an hour out, as some hold values for the end of the hour where means are expected.
constexpr double suspect_lag_h = 40.0 / 60;
constexpr double fitting_lag_h = 12.0 / 60;

/// How long after solar noon the middle of the daylight comes: the circular mean of the hour angle, weighted by
/// irradiance. It is missing when the records cannot tell.
double daylight_lag_h(const Weather& weather, int first_month = 1, int months = 12) {
  // Irradiance is capped here, so that clouds which come every afternoon do not look like a wrong clock.
  constexpr double overcast_w_m2 = 200;
  constexpr int fewest_records = 28 * 24;
  constexpr double radians_per_hour = std::numbers::pi / 12;
  std::complex<double> sum;
  double weights = 0;
  int records = 0;
  for (const WeatherRecord& record : weather.records) {
    const double irradiance = value_or(record.ghi, record.dni + record.dif);
    if (!exists(irradiance) || !(std::abs(record.unix_seconds) < 3e11)) continue;
    if ((date_time(record.unix_seconds).month - first_month + 12) % 12 >= months) continue;
    const double after_noon_h = std::fmod(record.unix_seconds / 3600, 24) + weather.longitude_deg / 15 +
                                orbit_at(record.unix_seconds).equation_of_time_h - 12;
    const double weight = std::clamp(irradiance, 0.0, overcast_w_m2);
    sum += weight * std::exp(std::complex(0.0, after_noon_h * radians_per_hour));
    weights += weight;
    ++records;
  }
  // Near the poles the day has no middle.
  const bool has_noon = std::abs(sum) > 0.2 * weights;
  return records >= fewest_records && has_noon ? std::arg(sum) / radians_per_hour : missing;
}

std::string lag_as_text(double lag_h) {
  const double minutes = 5 * std::round(std::abs(lag_h) * 12);
  return minutes < 120 ? fmt::format("{:.0f} minutes", minutes) : fmt::format("{:.1f} hours", std::abs(lag_h));
}

}  // namespace

void settle_clock(Weather& weather, const std::vector<WeatherClock>& clocks) {
  const double lag_h = daylight_lag_h(weather);
  const auto move_h = [&](const WeatherClock& clock) {
    return weather.stamp_offset_h - clock.offset_h + clock.later_h;
  };
  const auto misfit_h = [&](const WeatherClock& clock) {
    return exists(lag_h) ? std::max(std::abs(std::remainder(lag_h + move_h(clock), 24)), fitting_lag_h) : 0;
  };
  const WeatherClock best = *std::ranges::min_element(clocks, {}, misfit_h);
  for (WeatherRecord& record : weather.records) record.unix_seconds += 3600 * move_h(best);
  weather.stamp_offset_h = best.offset_h;
}

void check_clock(const Weather& weather) {
  const double lag_h = daylight_lag_h(weather);
  const double summer_lag_h = std::remainder(daylight_lag_h(weather, 5, 4) - daylight_lag_h(weather, 11, 4), 24);
  if (std::abs(summer_lag_h) > suspect_lag_h) {
    warn(
        fmt::format("{}: judging by its irradiance, its clock moves by about {} between June and December. Give its "
                    "timestamps in one time zone all year, without summer time",
                    weather.name, lag_as_text(summer_lag_h)));
  } else if (std::abs(lag_h) > suspect_lag_h) {
    warn(
        fmt::format("{}: its irradiance comes about {} {} than the sun, so its clock looks wrong. Its timestamps are "
                    "read as UTC{:+.3g}, but UTC{:+.3g} would fit. Check its time zone and its longitude",
                    weather.name, lag_as_text(lag_h), lag_h > 0 ? "later" : "earlier", weather.stamp_offset_h,
                    std::round(2 * std::remainder(weather.stamp_offset_h + lag_h, 24)) / 2 + 0.0));
  }
}

}  // namespace roofyield
