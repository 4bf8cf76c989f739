#include "energy/climate/weather.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

// Assumptions, for sources that give light alone.
constexpr double usual_air_c = 20;
constexpr double usual_wind_m_s = 2;

/// A record's place in a year of 365 days.
struct Placed {
  const WeatherRecord* record;
  int month;
  double hour;
};

std::vector<Placed> without_leap_days(const Weather& weather) {
  std::vector<Placed> placed;
  for (const WeatherRecord& record : weather.records) {
    const DateTime time = date_time(record.unix_seconds + 3600 * weather.stamp_offset_h);
    if (time.month != 2 || time.day != 29) placed.push_back({&record, time.month - 1, hour_of_year(time)});
  }
  return placed;
}

/// Returns the step in hours.
double check_whole_years(const Weather& weather, const std::vector<Placed>& placed) {
  const double step_h = placed.size() < 2 ? 1 : std::round((placed[1].hour - placed[0].hour) * 60) / 60;
  const double per_year = hours_per_year / step_h;
  if (!(step_h > 0 && step_h <= 1))
    throw DataError("{}: its records must be an hour apart or less, and in order", weather.name);
  if (placed.empty() || std::abs(std::remainder(static_cast<double>(placed.size()), per_year)) > 0.01) {
    throw DataError("{} has {}, and a year needs {} ({} with a leap day). Give one or more whole years", weather.name,
                    counted(std::ssize(weather.records), "record"), grouped(per_year), grouped(per_year + 24 / step_h));
  }
  for (std::size_t i = 1; i < placed.size(); ++i) {
    if (std::abs(std::remainder(placed[i].hour - placed[i - 1].hour - step_h, hours_per_year)) < 0.1 * step_h) continue;
    throw DataError("{}: record {} does not follow the one before it; some are missing, repeated or out of order",
                    weather.name, placed[i].record - weather.records.data() + 1);
  }
  return step_h;
}

/// Near the horizon, Erbs's model can give a beam stronger than the sun's own. The excess is taken as diffuse.
Irradiance split(double ghi, double sun_up, double normal_w_m2) {
  const Irradiance light = erbs(ghi, sun_up, normal_w_m2);
  return light.dni > normal_w_m2 ? Irradiance{ghi, normal_w_m2, ghi - normal_w_m2 * sun_up} : light;
}

/// The horizontal light that gives a record's light on a plane, under a Perez sky.
Irradiance from_plane(const WeatherRecord& record, const Plane& plane, const Direction& sun, double normal_w_m2) {
  const Direction normal = normal_of(plane, sun);
  const DiffuseView view = diffuse_view(normal, 0);
  const double cosine = sun.up > 0 ? std::max(0.0, dot(sun, normal)) : 0;
  const bool knows_beam = exists(record.poa_beam) && cosine > 0.05;
  const double known_dni = knows_beam ? std::min(record.poa_beam / cosine, normal_w_m2) : 0;
  Irradiance light{};
  double low = 0;
  double high = normal_w_m2 * std::max(sun.up, 0.0) + 100;
  for (int i = 0; i < 30; ++i) {
    const double middle = (low + high) / 2;
    light =
        knows_beam ? Irradiance{known_dni * sun.up + middle, known_dni, middle} : split(middle, sun.up, normal_w_m2);
    const DiffuseParts parts = diffuse_parts(SkyModel::perez, light, sun.up, normal_w_m2);
    const double poa = (light.dni + parts.circumsolar) * cosine + parts.isotropic * view.sky +
                       parts.horizon * view.horizon + light.ghi * 0.2 * view.ground;
    (poa < record.poa ? low : high) = middle;
  }
  return light;
}

/// All three components, from whichever the record has. They are missing if it has too few.
Irradiance completed(const Weather& weather, const WeatherRecord& record, const Direction& sun, double normal_w_m2,
                     bool split_ghi) {
  if (weather.plane && exists(record.poa))
    return record.poa > 0 ? from_plane(record, *weather.plane, sun, normal_w_m2) : Irradiance{};
  const double up = std::max(sun.up, 0.0);
  const auto positive = [](double value) { return value < 0 ? 0 : value; };
  Irradiance light{positive(record.ghi), positive(record.dni), positive(record.dif)};
  if (!exists(light.ghi)) light.ghi = light.dni * up + light.dif;
  if (split_ghi || (!exists(light.dni) && !exists(light.dif))) return split(light.ghi, sun.up, normal_w_m2);
  if (!exists(light.dif)) light.dif = positive(light.ghi - light.dni * up);
  if (!exists(light.dni)) light.dni = up > 0.05 ? std::min(positive(light.ghi - light.dif) / up, normal_w_m2) : 0;
  return light;
}

}  // namespace

void fill_gaps(Weather& weather) {
  const std::vector<WeatherRecord> given = weather.records;
  const auto count = std::ssize(given);
  std::int64_t gaps = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    if (exists(given[i].ghi) || sun_at(given[i].unix_seconds, weather.latitude_deg, weather.longitude_deg).up <= 0)
      continue;
    if (++gaps > count / 20)
      throw DataError("{} lacks over a tenth of its daylight hours here; try another year or model", weather.name);
    for (std::int64_t step = 1; !exists(weather.records[i].ghi) && step < count / 12; ++step) {
      const std::int64_t other = i + 24 * (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      if (other >= 0 && other < count) weather.records[i] = given[other];
      weather.records[i].unix_seconds = given[i].unix_seconds;
    }
  }
  if (gaps > 0)
    warn(fmt::format("{} lacks {} of daylight; they are filled from the nearest days", weather.name,
                     counted(gaps, "hour")));
}

WeatherYears::WeatherYears(const Weather& weather, SkyModel sky, bool split_ghi)
    : latitude_deg_(weather.latitude_deg), longitude_deg_(weather.longitude_deg), utc_offset_h_(weather.utc_offset_h) {
  const std::vector<Placed> placed = without_leap_days(weather);
  step_h_ = check_whole_years(weather, placed);
  const auto per_year = static_cast<std::size_t>(std::lround(hours_per_year / step_h_));
  years_ = static_cast<int>(placed.size() / per_year);

  std::vector<std::pair<double, int>> yearly_ghi(years_);
  double components = 0;
  double in_the_dark = 0;
  std::int64_t without_air = 0;
  for (std::size_t i = 0; i < placed.size(); ++i) {
    const WeatherRecord& record = *placed[i].record;
    const auto sun_after = [&](double steps) {
      return sun_at(record.unix_seconds + steps * step_h_ * 3600, latitude_deg_, longitude_deg_);
    };
    const Direction sun = sun_after(0);
    const double normal_w_m2 = orbit_at(record.unix_seconds).normal_w_m2;
    Irradiance light = completed(weather, record, sun, normal_w_m2, split_ghi);
    // The hour of sunrise has a real beam even when the sun is still down in the middle of it.
    const bool is_night = sun.up < -0.15;
    if (is_night) light.dni = 0;
    const double sum = light.ghi + light.dni + light.dif;
    if ((!exists(sum) && sun.up > 0.05) || std::max({light.ghi, light.dni, light.dif}) > 2000) {
      throw DataError("{}: record {} has {}. Fill it in, in W/m2", weather.name, &record - weather.records.data() + 1,
                      exists(sum) ? "more light than the sun gives" : "no irradiance, and the sun is up");
    }
    if (!(sum > 0)) continue;
    const int year = static_cast<int>(i / per_year);
    yearly_ghi[year] = {yearly_ghi[year].first + light.ghi, year};
    components += light.dni * std::max(sun.up, 0.0) + light.dif;
    if (is_night) in_the_dark += light.ghi;
    without_air += exists(record.air_c + record.wind_m_s) ? 0 : 1;
    moments_.add(sun, elevation_deg(sun_after(0.5)) - elevation_deg(sun_after(-0.5)),
                 value_or(record.air_c, usual_air_c), std::abs(value_or(record.wind_m_s, usual_wind_m_s)));
    sky_.add(sky, light, sun.up, normal_w_m2);
    months_.push_back(static_cast<std::uint8_t>(placed[i].month));
    year_numbers_.push_back(year);
    utc_hours_.push_back(static_cast<float>(placed[i].hour - weather.stamp_offset_h));
    ghi_kwh_m2_ += light.ghi;
  }

  if (in_the_dark > 0.02 * ghi_kwh_m2_) {
    throw DataError("{}: {:.0f}% of its light comes at night. Check its time zone and the signs of its coordinates",
                    weather.name, 100 * in_the_dark / ghi_kwh_m2_);
  }
  if (std::abs(components / ghi_kwh_m2_ - 1) > 0.05) {
    warn(
        fmt::format("{}: its DNI and DIF add up to {:.0f}% of its GHI. They are used as they are; --set "
                    "energy.split_ghi=yes trusts GHI instead",
                    weather.name, 100 * components / ghi_kwh_m2_));
  }
  if (without_air > 0) {
    warn(fmt::format("{}: {} by day lack temperature or wind; assuming {} C and {} m/s", weather.name,
                     counted(without_air, "record"), usual_air_c, usual_wind_m_s));
  }
  ghi_kwh_m2_ *= step_h_ / 1000 / years_;
  if (ghi_kwh_m2_ < 100)
    throw DataError("{}: its light comes to {:.3g} kWh/m2 a year, too little for any place. Give it in W/m2",
                    weather.name, ghi_kwh_m2_);
  std::ranges::sort(yearly_ghi);
  median_year_ = yearly_ghi[years_ / 2].second;
}

PlaneYear WeatherYears::year_of(const PvSystem& system, Simulation& simulation) const {
  simulation.aim(moments_, system);
  simulation.run(sky_);
  const std::span<const float> power = simulation.power();
  const std::span<const float> poa = simulation.poa();
  PlaneYear year{.poa_kwh_m2 = 0};
  for (std::size_t i = 0; i < months_.size();) {
    const std::uint8_t month = months_[i];
    double sum = 0;
    for (; i < months_.size() && months_[i] == month; ++i) {
      sum += power[i];
      year.poa_kwh_m2 += poa[i];
    }
    year.kwh_kwp[month] += sum * step_h_ / years_;
  }
  year.poa_kwh_m2 *= step_h_ / years_ / 1000;
  return year;
}

void WeatherYears::hours_of(const PvSystem& system, double utc_offset_h, Simulation& simulation, Hourly& year) const {
  simulation.aim(moments_, system);
  simulation.run(sky_);
  year.fill(0);
  for (std::size_t i = 0; i < utc_hours_.size(); ++i) {
    if (year_numbers_[i] != median_year_) continue;
    // A record that straddles two hours of the clock is shared between them.
    const double start = utc_hours_[i] + utc_offset_h - step_h_ / 2 + hours_per_year;
    const int hour = static_cast<int>(start);
    const double first_h = std::min(step_h_, hour + 1 - start);
    year[hour % hours_per_year] += static_cast<float>(simulation.power()[i] * first_h);
    year[(hour + 1) % hours_per_year] += static_cast<float>(simulation.power()[i] * (step_h_ - first_h));
  }
}

}  // namespace roofyield
