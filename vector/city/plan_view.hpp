#pragma once

#include <span>
#include <vector>

#include "geo/geos.hpp"
#include "vector/city/surfaces.hpp"

namespace roofyield::city {

/// Metres from a point of one building. Outlines stay in the input's coordinates, so that vertices keep every digit.
struct MetricFrame {
  Point origin;
  Point metres_per_unit;

  Point metres(Point p) const { return {(p.x - origin.x) * metres_per_unit.x, (p.y - origin.y) * metres_per_unit.y}; }
};

/// Work on the outlines of a building's polygons, as seen from above. Every shape given and returned is valid.
class PlanView {
 public:
  PlanView(const Geos& geos, const MetricFrame& frame) : geos_(geos), frame_(frame) {}

  const Geos& geos() const { return geos_; }
  /// Empty for a polygon that has no area from above.
  Shape outline(const Polygon3& polygon) const;

  /// False when the two share under a square millimetre, as neighbours do. Needs no GEOS.
  bool may_overlap(const Shape& a, const Shape& b) const;
  /// Drops the polygons that are under `least_area_m2` or too thin to be real, and fills holes that are that thin.
  Shape without_slivers(const Shape& shape, double least_area_m2) const;

 private:
  double area_m2(std::span<const Point> ring) const;
  double perimeter_m(std::span<const Point> ring) const;

  const Geos& geos_;
  MetricFrame frame_;
};

}  // namespace roofyield::city
