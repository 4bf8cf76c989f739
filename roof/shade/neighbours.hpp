#pragma once

#include "geo/geos.hpp"
#include "roof/layout/outline.hpp"
#include "roof/shade/building_store.hpp"

namespace roofyield {

/// What a part of a roof sees: the skyline's height at every 5 degrees of azimuth, clockwise from north.
struct Skyline {
  double share;  ///< Of the roof.
  std::vector<float> heights_deg;
};

/// What the buildings round a roof do to it, for one thread. They are prisms on level ground.
class Neighbours {
 public:
  explicit Neighbours(const BuildingStore& store) : finder_(store) {}

  /// From four places on the roof. Empty when nothing within `radius_m` of its box is taller.
  std::vector<Skyline> skylines(const Shape& lon_lat, double height_m, double radius_m);

  /// The share of a footprint that lies in larger ones, or in equal ones of earlier rows.
  double overlap_share(const Shape& lon_lat, std::int64_t row, const Geos& geos);

 private:
  struct Corner {
    float x, y;
    float rise_m;  ///< Of the wall that ends here; 0 at the start of a ring.
  };

  std::vector<float> skyline_from(Point eye);

  BuildingStore::Finder finder_;
  Shape metres_;
  Outline outline_;
  std::vector<Corner> corners_;
  std::vector<float> bearings_;
};

}  // namespace roofyield
