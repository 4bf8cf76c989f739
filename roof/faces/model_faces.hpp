#pragma once

#include "geo/crs.hpp"
#include "roof/roof_model.hpp"
#include "roof/surface/surface_faces.hpp"

namespace roofyield {

/// Takes a roof's faces from a city model. Where a surface shows the same roof, that gives its obstacles and shade.
/// Where it clearly shows a roof of another shape, that gives the faces too.
class ModelFaces final : public RoofModel {
 public:
  /// `crs` is the model's. `window` and `surface_faces` are both null when there is no surface.
  explicit ModelFaces(const Crs& crs, SurfaceWindow* window = nullptr, const SurfaceFaces* surface_faces = nullptr)
      : to_lon_lat_(crs, Crs::wgs84()), window_(window), surface_faces_(surface_faces) {}

  bool describe(const RoofBrief& brief, Roof& roof) override;
  /// Adds the faces of a model to `faces`, as they are.
  void read(std::string_view roof_model, const LocalFrame& frame, std::vector<Face>& faces);

 private:
  Transform to_lon_lat_;
  SurfaceWindow* window_;
  const SurfaceFaces* surface_faces_;
};

}  // namespace roofyield
