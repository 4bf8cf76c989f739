#pragma once

#include "geo/geos.hpp"
#include "roof/faces/face_source.hpp"
#include "roof/surface/surface_window.hpp"

namespace roofyield {

/// Finds a roof's faces and obstacles in a surface model.
class SurfaceFaces final : public FaceSource {
 public:
  SurfaceFaces(SurfaceWindow& window, const Geos& geos) : window_(window), geos_(geos) {}

  /// False for a footprint that is off the surface or newer than it, or whose roof shows too little of any plane.
  bool find_faces(const Building& building, const Shape& footprint, Roof& roof) override;

 private:
  SurfaceWindow& window_;
  const Geos& geos_;
};

}  // namespace roofyield
