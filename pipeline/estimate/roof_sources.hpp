#pragma once

#include <memory>

#include "energy/yield/roof_designer.hpp"
#include "pipeline/estimate/height_sources.hpp"
#include "pipeline/estimate/neighbour_index.hpp"
#include "roof/faces/model_faces.hpp"
#include "roof/shade/measured_shade.hpp"
#include "roof/shade/neighbours.hpp"
#include "roof/surface/surface_faces.hpp"

namespace roofyield {

/// One thread's sources of faces and horizons. Those that the run has no use for are null.
struct RoofSources {
  /// `model_crs` is null unless the input is a city model, and `index` unless the input was read for neighbours.
  RoofSources(const RoofOptions& options, const HeightModel* surface, const Crs* model_crs, const NeighbourIndex* index,
              const Geos& geos, bool wants_faces);

  std::unique_ptr<Neighbours> neighbours;
  std::unique_ptr<SurfaceWindow> window;
  std::unique_ptr<ModelFaces> model_faces;
  std::unique_ptr<SurfaceFaces> surface_faces;
  std::unique_ptr<ModelSurface> model_surface;
  std::unique_ptr<MeasuredShade> measured_shade;
  RoofDesigner::Sources for_designer;
};

}  // namespace roofyield
