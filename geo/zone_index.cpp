#include "geo/zone_index.hpp"

#include <geos_c.h>

#include "core/error.hpp"

namespace roofyield {

ZoneIndex::ZoneIndex(std::span<const Shape> zones, double full_turn)
    : shapes_(zones), full_turn_(full_turn), zones_(zones.size()) {
  // The tree's callback must not throw, so it never has to allocate.
  hits_.reserve(zones.size());
  for (const Shape& zone : zones)
    boxes_.push_back(zone.is_polygonal() ? geos_.polygons(rectangle(zone.box)) : Geos::Geometry());
  tree_ = GEOSSTRtree_create_r(geos_.context(), 10);
  for (std::size_t i = 0; i < zones.size(); ++i) {
    if (boxes_[i]) GEOSSTRtree_insert_r(geos_.context(), tree_, boxes_[i].get(), &zones_[i]);
  }
}

ZoneIndex::~ZoneIndex() {
  GEOSSTRtree_destroy_r(geos_.context(), tree_);
  for (const Zone& zone : zones_) {
    if (zone.prepared != nullptr) GEOSPreparedGeom_destroy_r(geos_.context(), zone.prepared);
  }
}

std::optional<std::size_t> ZoneIndex::find(Point point) {
  auto found = find_as_given(point);
  for (const double shift : {full_turn_, -full_turn_}) {
    if (!found && shift != 0) found = find_as_given({point.x + shift, point.y});
  }
  return found;
}

std::optional<std::size_t> ZoneIndex::find_as_given(Point point) {
  GEOSContextHandle_t context = geos_.context();
  const Geos::Geometry place = geos_.own(GEOSGeom_createPointFromXY_r(context, point.x, point.y));
  hits_.clear();
  GEOSSTRtree_query_r(
      context, tree_, place.get(),
      [](void* zone, void* hits) { static_cast<std::vector<Zone*>*>(hits)->push_back(static_cast<Zone*>(zone)); },
      &hits_);
  std::ranges::sort(hits_);
  for (Zone* zone : hits_) {
    const std::size_t index = zone - zones_.data();
    if (zone->prepared == nullptr) {
      zone->polygons = geos_.polygons(shapes_[index]);
      zone->prepared = GEOSPrepare_r(context, zone->polygons.get());
    }
    const int inside = zone->prepared != nullptr ? GEOSPreparedIntersects_r(context, zone->prepared, place.get()) : 2;
    if (inside == 2)
      throw DataError("GEOS cannot test whether a point is in zone {}; check that the zone's polygon is valid",
                      index + 1);
    if (inside == 1) return index;
  }
  return std::nullopt;
}

Point centroid_of(const Shape& shape) {
  const Point origin = shape.points[0];
  Point moment{0, 0};
  double area = 0;
  for (const Ring& ring : shape.rings) {
    const std::span<const Point> points = shape.of(ring);
    const double sign = (signed_area(points) > 0) != ring.hole ? 1 : -1;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Point a{points[i - 1].x - origin.x, points[i - 1].y - origin.y};
      const Point b{points[i].x - origin.x, points[i].y - origin.y};
      const double cross = sign * (a.x * b.y - b.x * a.y);
      area += cross;
      moment = {moment.x + (a.x + b.x) * cross, moment.y + (a.y + b.y) * cross};
    }
  }
  return area > 0 ? Point{origin.x + moment.x / (3 * area), origin.y + moment.y / (3 * area)} : origin;
}

}  // namespace roofyield
