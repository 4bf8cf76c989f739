#include "geo/ease_grid.hpp"

#include "core/units.hpp"
#include "geo/wgs84.hpp"

namespace roofyield {

bool is_ease_grid(const Crs& crs) {
  return crs.name().find("EASE-Grid") != std::string::npos && crs == Crs::parse("EPSG:6933");
}

bool to_ease_grid(std::span<Point> lon_lat) {
  if (!std::ranges::all_of(lon_lat, [](Point p) { return std::abs(p.x) <= 180 && std::abs(p.y) <= 90; })) return false;
  // Snyder 1987, equations 10-13 to 10-15, with standard parallels at 30 degrees.
  const double scale = std::sqrt(0.75 / (1 - e2 / 4));
  for (Point& point : lon_lat) {
    const double sine = std::sin(radians(point.y));
    const double t = e2 * sine * sine;
    // Equation 3-12 as a series in t, whose next term is under a millionth of a millimetre.
    const double series =
        2 + t * (4 / 3.0 + t * (6 / 5.0 + t * (8 / 7.0 + t * (10 / 9.0 + t * (12 / 11.0 + t * (14 / 13.0 + t))))));
    point = {semi_major_m * scale * radians(point.x), semi_major_m * (1 - e2) / (2 * scale) * sine * series};
  }
  return true;
}

}  // namespace roofyield
