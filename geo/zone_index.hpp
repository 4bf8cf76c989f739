#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geo/geos.hpp"

struct GEOSSTRtree_t;
struct GEOSPrepGeom_t;

namespace roofyield {

/// Finds the zone that a place is in, for one thread. A zone is handed to GEOS when first needed.
class ZoneIndex {
 public:
  /// `zones` are valid and measured, and must outlive it. Empty ones hold nothing. `full_turn` is the CRS's.
  ZoneIndex(std::span<const Shape> zones, double full_turn);
  ~ZoneIndex();
  ZoneIndex(const ZoneIndex&) = delete;
  ZoneIndex& operator=(const ZoneIndex&) = delete;

  /// The first zone that holds the point or has it on its border.
  std::optional<std::size_t> find(Point point);

 private:
  struct Zone {
    Geos::Geometry polygons{};
    const GEOSPrepGeom_t* prepared = nullptr;
  };

  std::optional<std::size_t> find_as_given(Point point);

  std::span<const Shape> shapes_;
  double full_turn_;
  Geos geos_;
  std::vector<Geos::Geometry> boxes_;
  std::vector<Zone> zones_;
  std::vector<Zone*> hits_;
  GEOSSTRtree_t* tree_;
};

/// The centre of area of polygons, or the first of loose points.
Point centroid_of(const Shape& shape);

}  // namespace roofyield
