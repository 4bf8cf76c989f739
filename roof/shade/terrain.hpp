#pragma once

#include <array>
#include <span>

#include "core/memo.hpp"
#include "geo/horizon.hpp"
#include "raster/heights/height_model.hpp"

namespace roofyield {

/// Finds the far horizon in a terrain model, for one thread.
class TerrainHorizons {
 public:
  explicit TerrainHorizons(const HeightModel& terrain) : reader_(terrain) {}

  /// From `height_m` above the ground at a place. Empty where the terrain has no height. It lives until the next call.
  const Horizon& at(Point lon_lat, double height_m);
  /// From the ground at places spread over a box, such as a cell of the atlas. They live until the next call.
  std::span<const Horizon> across(const Box& lon_lat);

 private:
  static constexpr int block_side = 32;

  Horizon trace(Point lon_lat, double height_m);
  /// Between the four nearest cells. NaN at a gap.
  double height_at(std::size_t mosaic, Point cell);
  float cell_at(std::size_t mosaic, int column, int row);

  HeightReader reader_;
  Memo<std::array<int, 3>, std::vector<float>> blocks_{4096};
  Memo<std::array<double, 3>, Horizon> horizons_{4096};
  Memo<std::array<double, 2>, std::vector<Horizon>> boxes_{256};
};

}  // namespace roofyield
