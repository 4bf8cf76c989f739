#pragma once

#include <memory>
#include <optional>

#include "pipeline/engine/stage.hpp"
#include "raster/heights/height_model.hpp"
#include "raster/layer.hpp"

namespace roofyield {

/// The surface and terrain models of a run, which its threads share. Either may be null.
struct HeightSources {
  HeightSources(Plan& plan, const EstimateSpec& spec);

  std::unique_ptr<HeightModel> surface, terrain;
};

/// Finds the cell of the atlas that sets the level of a roof's yield, for one thread.
class AtlasCells {
 public:
  explicit AtlasCells(const std::vector<Layer>& layers);

  /// Its box in longitude and latitude. Nothing when the yield does not come from rasters.
  std::optional<Box> cell_at(Point lon_lat);

 private:
  const Grid* grid_ = nullptr;
  std::optional<Transform> to_grid_, from_grid_;
};

}  // namespace roofyield
