#pragma once

#include <vector>

#include "raster/layer.hpp"

namespace roofyield {

/// Nearer to 0 than this is 0. The atlas's own marker of empty cells, 1.2e-38, is too, and a clip may lose its tag.
inline constexpr double nearly_zero = 1e-30;

/// Tells the values of a layer from what a clip was filled with, such as 0 or -9999.
struct FillRule {
  /// Lower values are fill.
  double least = nearly_zero;
  /// For a layer in which 0 can be a value: sunlight as stored. A 0 is fill where these hold fill and no sunlight.
  std::vector<Layer> guides{};
};

/// `source`, with its fill as empty cells.
CellSource without_fill(const CellSource& source, const FillRule& rule);

}  // namespace roofyield
