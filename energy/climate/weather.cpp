#include "energy/climate/weather.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

/// Near the horizon, Erbs's model can give a beam stronger than the sun's own. The excess is taken as diffuse.
Irradiance split(double ghi, double sun_up, double normal_w_m2) {
  const Irradiance light = erbs(ghi, sun_up, normal_w_m2);
  return light.dni > normal_w_m2 ? Irradiance{ghi, normal_w_m2, ghi - normal_w_m2 * sun_up} : light;
}

/// The horizontal irradiance that gives a record's irradiance on a plane, under a Perez sky.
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
    if (poa < record.poa) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return light;
}

}  // namespace

Irradiance irradiance_of(const Weather& weather, const WeatherRecord& record, const Direction& sun, double normal_w_m2,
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

void fill_gaps(Weather& weather) {
  const std::vector<WeatherRecord> given = weather.records;
  const auto count = std::ssize(given);
  std::int64_t gaps = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    if (exists(given[i].ghi) || sun_at(given[i].unix_seconds, weather.latitude_deg, weather.longitude_deg).up <= 0)
      continue;
    if (++gaps > count / 20)
      throw DataError("{} lacks over a tenth of its daylight hours at this location; try another year or model",
                      weather.name);
    for (std::int64_t step = 1; !exists(weather.records[i].ghi) && step < count / 12; ++step) {
      const std::int64_t other = i + 24 * (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      if (other >= 0 && other < count) weather.records[i] = given[other];
      weather.records[i].unix_seconds = given[i].unix_seconds;
    }
  }
  if (gaps > 0)
    warn(fmt::format("{} lacks {} of daylight; the missing values are filled from the nearest days", weather.name,
                     counted(gaps, "hour")));
}

}  // namespace roofyield
