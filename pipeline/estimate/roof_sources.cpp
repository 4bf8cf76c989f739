#include "pipeline/estimate/roof_sources.hpp"

namespace roofyield {

RoofSources::RoofSources(const RoofOptions& options, const HeightModel* surface, const Crs* model_crs,
                         const NeighbourIndex* index, const Geos& geos, bool wants_faces)
    : for_designer{.wants_faces = wants_faces} {
  const double radius_m = options.shade_radius_m;
  if (index != nullptr) neighbours = std::make_unique<Neighbours>(index->footprints(), radius_m);
  if (options.shade) for_designer.horizons = neighbours.get();

  if (surface != nullptr) {
    window = std::make_unique<SurfaceWindow>(*surface, options.measured_shade ? radius_m : 0);
    surface_faces = std::make_unique<SurfaceFaces>(*window, geos);
  }
  if (model_crs != nullptr) {
    model_faces = std::make_unique<ModelFaces>(*model_crs, window.get(), surface_faces.get());
    for_designer.faces.push_back(model_faces.get());
  }
  if (surface_faces) for_designer.faces.push_back(surface_faces.get());

  if (for_designer.faces.empty() || !options.measured_shade) return;
  if (model_faces) model_surface = std::make_unique<ModelSurface>(index->model_roofs(), radius_m);
  measured_shade = std::make_unique<MeasuredShade>(radius_m, model_surface.get(), wants_faces);
  for_designer.measured_horizons = measured_shade.get();
}

}  // namespace roofyield
