#include "geo/height_patch.hpp"

#include <array>
#include <limits>

#include "core/vector_math.hpp"

namespace roofyield {
namespace {

ROOFYIELD_VECTORISED float highest_of(const std::vector<float>& heights) {
  std::array<float, 32> lanes;
  lanes.fill(-std::numeric_limits<float>::infinity());
  std::size_t i = 0;
  for (; i + lanes.size() <= heights.size(); i += lanes.size()) {
#pragma omp simd
    for (std::size_t lane = 0; lane < 32; ++lane) lanes[lane] = most(heights[i + lane], lanes[lane]);
  }
  for (; i < heights.size(); ++i) lanes[0] = most(heights[i], lanes[0]);
  return std::ranges::max(lanes);
}

}  // namespace

Box CellFrame::to_cells(const Box& metres) const {
  Box box;
  for (const double x : {metres.min_x, metres.max_x}) {
    for (const double y : {metres.min_y, metres.max_y}) box.add(to_cell({x, y}));
  }
  return box;
}

float HeightPatch::at(Point metres) const {
  const Point cell = cells.to_cell(metres) + Point{0.5, 0.5};
  if (!(cell.x >= 0 && cell.x < width && cell.y >= 0 && cell.y < height))
    return std::numeric_limits<float>::quiet_NaN();
  return heights_m[static_cast<std::size_t>(cell.y) * width + static_cast<std::size_t>(cell.x)];
}

void HeightPatch::find_highest() { highest_m = highest_of(heights_m); }

}  // namespace roofyield
