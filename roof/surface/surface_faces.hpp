#pragma once

#include "geo/geos.hpp"
#include "roof/roof_model.hpp"
#include "roof/surface/surface_window.hpp"

namespace roofyield {

/// Finds a roof's faces and obstacles in a surface model.
class SurfaceFaces final : public RoofModel {
 public:
  SurfaceFaces(SurfaceWindow& window, const Geos& geos) : window_(window), geos_(geos) {}

  /// False for a footprint that is off the surface or newer than it, or whose roof shows too little of any plane.
  bool describe(const RoofBrief& brief, Roof& roof) override;
  /// The same for a measured footprint whose surface is in hand.
  bool find_faces(Shape footprint, const HeightPatch& surface, Roof& roof) const;

 private:
  SurfaceWindow& window_;
  const Geos& geos_;
};

}  // namespace roofyield
