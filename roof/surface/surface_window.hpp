#pragma once

#include "raster/heights/height_model.hpp"

namespace roofyield {

/// Cuts out the surface round one building after another, for one thread.
class SurfaceWindow {
 public:
  /// Shade needs the surface as far as `radius_m` from a footprint.
  SurfaceWindow(const HeightModel& surface, double radius_m) : reader_(surface), radius_m_(radius_m) {}

  /// From the first mosaic that has heights for half of the footprint. Null if none has, if the footprint crosses the
  /// edge of the survey, or if it is too large. The footprint must be measured. The patch lives until the next call.
  const HeightPatch* around(const Shape& footprint, const LocalFrame& frame);

 private:
  HeightReader reader_;
  double radius_m_;
  HeightPatch patch_;
};

}  // namespace roofyield
