#include "energy/physics/sun.hpp"

#include <algorithm>
#include <cmath>

#include "core/units.hpp"

namespace roofyield {

Direction direction_of(double zenith_deg, double azimuth_deg) {
  const double across = std::sin(radians(zenith_deg));
  return {across * std::sin(radians(azimuth_deg)), across * std::cos(radians(azimuth_deg)),
          std::cos(radians(zenith_deg))};
}

double elevation_deg(const Direction& direction) { return degrees(std::asin(std::clamp(direction.up, -1.0, 1.0))); }

double azimuth_deg(const Direction& direction) { return 180 + degrees(std::atan2(-direction.east, -direction.north)); }

Orbit orbit_at(double unix_seconds) {
  const double centuries = (unix_seconds - 946728000) / (86400 * 36525.0);
  const double mean_longitude = 280.46646 + 36000.76983 * centuries;
  const double anomaly = radians(357.52911 + 35999.05029 * centuries);
  const double centre = (1.914602 - 0.004817 * centuries) * std::sin(anomaly) + 0.019993 * std::sin(2 * anomaly) +
                        0.000289 * std::sin(3 * anomaly);
  const double node = radians(125.04 - 1934.136 * centuries);
  const double nutation = -0.00478 * std::sin(node);
  const double longitude = radians(mean_longitude + centre - 0.00569 + nutation);
  const double obliquity = radians(23.439291 - 0.0130042 * centuries + 0.00256 * std::cos(node));
  const double right_ascension = degrees(std::atan2(std::cos(obliquity) * std::sin(longitude), std::cos(longitude)));
  const double eccentricity = 0.016708634 - 0.000042037 * centuries;
  const double distance_au =
      (1 - eccentricity * eccentricity) / (1 + eccentricity * std::cos(anomaly + radians(centre)));
  return {std::asin(std::sin(obliquity) * std::sin(longitude)),
          std::remainder(mean_longitude - 0.0057183 - right_ascension + nutation * std::cos(obliquity), 360) / 15,
          1366.1 / (distance_au * distance_au)};
}

Direction sun_at_solar_time(const Orbit& orbit, double latitude_deg, double solar_hour) {
  const double hour_angle = radians(15 * (solar_hour - 12));
  const double latitude = radians(latitude_deg);
  const double towards_meridian = std::cos(orbit.declination_rad) * std::cos(hour_angle);
  const double towards_pole = std::sin(orbit.declination_rad);
  const Direction geometric{-std::cos(orbit.declination_rad) * std::sin(hour_angle),
                            std::cos(latitude) * towards_pole - std::sin(latitude) * towards_meridian,
                            std::sin(latitude) * towards_pole + std::cos(latitude) * towards_meridian};
  const double height = elevation_deg(geometric);
  if (height < -0.8334) return geometric;
  const double lift = 1.02 / 60 / std::tan(radians(height + 10.3 / (height + 5.11)));
  return direction_of(90 - height - std::max(lift, 0.0), azimuth_deg(geometric));
}

Direction sun_at(double unix_seconds, double latitude_deg, double longitude_deg) {
  const Orbit orbit = orbit_at(unix_seconds);
  return sun_at_solar_time(orbit, latitude_deg,
                           std::fmod(unix_seconds / 3600, 24) + longitude_deg / 15 + orbit.equation_of_time_h);
}

double half_day_h(const Orbit& orbit, double latitude_deg) {
  return degrees(std::acos(std::clamp(-std::tan(radians(latitude_deg)) * std::tan(orbit.declination_rad), -1.0, 1.0))) /
         15;
}

double air_mass(double zenith_deg) {
  return 1 / (std::cos(radians(zenith_deg)) + 0.50572 * std::pow(96.07995 - zenith_deg, -1.6364));
}

}  // namespace roofyield
