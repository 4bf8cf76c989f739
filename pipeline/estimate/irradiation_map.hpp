#pragma once

#include "energy/yield/face_yield.hpp"
#include "pipeline/engine/destination.hpp"
#include "raster/heights/height_model.hpp"
#include "raster/map_cells.hpp"

namespace roofyield {

/// A GeoTIFF of the yearly irradiation on roof cells, on the surface's own grid.
class IrradiationMap {
 public:
  /// Throws a UsageError unless the output is a GeoTIFF and the surface is on one grid.
  IrradiationMap(const Plan& plan, const Destination& destination, const HeightModel* surface, Method method);

  void add(Work& work, std::vector<CellIrradiation> cells);
  void close() const;

 private:
  void write() const;

  const Destination& destination_;
  Provenance provenance_;
  const Grid* grid_ = nullptr;
  MapCells sums_{2};  ///< Footprints may overlap, so each cell has a sum and a count.
};

}  // namespace roofyield
