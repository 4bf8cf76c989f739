#include "geo/ground.hpp"

#include <cmath>

#include "core/units.hpp"
#include "geo/projector.hpp"
#include "geo/wgs84.hpp"

namespace roofyield {
namespace {

/// Up to this size, one scale serves a whole shape to 2 parts in 100,000 at 60 degrees, and far better for a roof.
constexpr double small_deg = 0.002;

/// The area between the equator and a parallel, for one degree of longitude (Snyder 1987, equation 3-12).
double area_below_m2(double latitude_deg) {
  const double e = std::sqrt(e2);
  const double sine = std::sin(radians(latitude_deg));
  return radians(1) * semi_major_m * semi_major_m * (1 - e2) / 2 *
         (sine / (1 - e2 * sine * sine) + std::atanh(e * sine) / e);
}

}  // namespace

Point metres_per_degree(double latitude_deg) {
  const double cosine = std::cos(radians(latitude_deg));
  const double w2 = 1 - e2 * (1 - cosine * cosine);
  const double across = radians(semi_major_m) / std::sqrt(w2);
  return {across * cosine, across * (1 - e2) / w2};
}

double ground_area_m2(const Shape& lon_lat) {
  if (lon_lat.box.height() <= small_deg) {
    const Point scale = metres_per_degree(lon_lat.box.centre().y);
    return lon_lat.area * scale.x * scale.y;
  }
  Shape equal_area;
  densify(lon_lat, 0.01, equal_area);
  for (Point& p : equal_area.points) p.y = area_below_m2(p.y);
  equal_area.measure();
  return equal_area.area;
}

Point location_of(const Shape& lon_lat) {
  Box box = lon_lat.box;
  if (box.width() > 1 && lon_lat.rings.size() > 1) {
    const Ring largest =
        std::ranges::max(lon_lat.rings, {}, [&](const Ring& ring) { return std::abs(signed_area(lon_lat.of(ring))); });
    box = {};
    for (const Point p : lon_lat.of(largest)) box.add(p);
  }
  const Point centre = box.centre();
  return {std::abs(centre.x) <= 180 ? centre.x : std::remainder(centre.x, 360), centre.y};
}

double ground_distance_m(Point from, Point to) {
  const Point scale = metres_per_degree((from.y + to.y) / 2);
  return std::hypot(scale.x * std::remainder(from.x - to.x, 360), scale.y * (from.y - to.y));
}

}  // namespace roofyield
