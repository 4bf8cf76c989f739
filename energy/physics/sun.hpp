#pragma once

namespace roofyield {

/// A unit vector.
struct Direction {
  double east, north, up;
};

Direction direction_of(double zenith_deg, double azimuth_deg);
double elevation_deg(const Direction& direction);
/// Clockwise from north, from 0 to 360.
double azimuth_deg(const Direction& direction);
inline double dot(const Direction& a, const Direction& b) { return a.east * b.east + a.north * b.north + a.up * b.up; }

/// Where the Earth is in its orbit.
struct Orbit {
  double declination_rad;
  double equation_of_time_h;  ///< True solar time less mean solar time.
  double normal_w_m2;         ///< Sunlight above the atmosphere, with a solar constant of 1366.1.
};

/// Meeus, Astronomical Algorithms, chapters 25 and 28: good to 0.01 degrees.
Orbit orbit_at(double unix_seconds);

/// The apparent sun, lifted by refraction in a standard atmosphere (Saemundsson). `solar_hour` is 12 at noon.
Direction sun_at_solar_time(const Orbit& orbit, double latitude_deg, double solar_hour);
Direction sun_at(double unix_seconds, double latitude_deg, double longitude_deg);

/// Hours from noon to sunset: 0 in polar night and 12 in polar day.
double half_day_h(const Orbit& orbit, double latitude_deg);

/// Relative air mass (Kasten and Young 1989), for a sun above the horizon.
double air_mass(double zenith_deg);

}  // namespace roofyield
