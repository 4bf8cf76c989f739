#pragma once

#include "geo/height_patch.hpp"
#include "geo/local_frame.hpp"
#include "roof/roof.hpp"
#include "roof/shade/building_store.hpp"

namespace roofyield {

/// A measured face, as a store holds it.
Prism prism_under(const Face& face, const LocalFrame& frame, std::int64_t row);

/// Draws the roofs of a city model round one building after another as a surface, for one thread.
class ModelSurface {
 public:
  /// `roofs` holds the faces of all the model's buildings.
  ModelSurface(const BuildingStore& roofs, double radius_m) : finder_(roofs), radius_m_(radius_m) {}

  /// All that is not a roof is a gap. It lives until the next call.
  const HeightPatch& around(const Shape& lon_lat, const LocalFrame& frame);

 private:
  BuildingStore::Finder finder_;
  double radius_m_;
  HeightPatch patch_;
  Shape outline_;
};

}  // namespace roofyield
