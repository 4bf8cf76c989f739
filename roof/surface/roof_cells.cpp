#include "roof/surface/roof_cells.hpp"

#include <algorithm>
#include <cmath>

namespace roofyield {

RoofCells::RoofCells(const Shape& footprint, const HeightPatch& surface) {
  Box box;
  for (const Point point : footprint.points) box.add(surface.cells.to_cell(point));
  const int left = static_cast<int>(std::floor(box.min_x)) - margin;
  const int top = static_cast<int>(std::floor(box.min_y)) - margin;
  width = static_cast<int>(std::ceil(box.max_x)) + margin - left + 1;
  height = static_cast<int>(std::ceil(box.max_y)) + margin - top + 1;
  frame = {surface.cells.to_metres(left, top), surface.cells.column_step, surface.cells.row_step};

  heights_m.reserve(size());
  places.reserve(size());
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; ++column) {
      const bool is_in_patch =
          top + row >= 0 && top + row < surface.height && left + column >= 0 && left + column < surface.width;
      heights_m.push_back(
          is_in_patch ? surface.heights_m[static_cast<std::size_t>(top + row) * surface.width + left + column] : NAN);
      places.push_back(frame.to_metres(column, row));
    }
  }
  is_inside.resize(size());
  each_cell_run(footprint, frame, width, height, [&](int row, int first, int end) {
    for (int cell = row * width + first; cell < row * width + end; ++cell) {
      is_inside[cell] = 1;
      inside.push_back(cell);
    }
  });
}

bool RoofCells::is_well_inside(int cell) const {
  return std::ranges::all_of(side_steps(), [&](int step) { return is_inside[cell + step] != 0; });
}

bool is_obstacle(const RoofCells& cells, int cell, double above_m, double slope) {
  constexpr double least_obstacle_m = 0.3;  // An assumption.
  if (std::isnan(above_m))
    return std::ranges::count_if(cells.all_steps(),
                                 [&](int step) { return std::isnan(cells.heights_m[cell + step]); }) >= 4;
  // On a slope, a cell's height depends on where in it the laser struck.
  const double least_m = least_obstacle_m + 0.3 * slope * cells.frame.cell_m();
  return above_m > least_m || (above_m < -least_m && cells.is_well_inside(cell));
}

}  // namespace roofyield
