#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "geo/shape.hpp"

namespace roofyield {

/// Where the cells of a grid lie in a local frame of ground metres. Whole cell coordinates are the centres of cells.
struct CellFrame {
  Point origin{};  ///< The centre of cell (0, 0).
  Point column_step{1, 0}, row_step{0, 1};

  double cell_m2() const { return std::abs(cross(column_step, row_step)); }
  double cell_m() const { return std::sqrt(cell_m2()); }
  Point to_metres(double column, double row) const { return origin + column * column_step + row * row_step; }
  /// Of a distance, and not of a place.
  Point steps_in(Point metres) const {
    return 1 / cross(column_step, row_step) * Point{cross(metres, row_step), cross(column_step, metres)};
  }
  Point to_cell(Point metres) const { return steps_in(metres - origin); }
  /// The box of cell coordinates round a box of metres.
  Box to_cells(const Box& metres) const;
};

/// The heights round one building, in metres. Gaps are NaN.
struct HeightPatch {
  CellFrame cells{};
  int width = 0, height = 0;
  std::vector<float> heights_m{};  ///< Row by row.
  float highest_m = 0;
  int first_column = 0, first_row = 0;  ///< In the grid that it was cut from.

  /// Of the cell that holds a place; NaN outside the patch.
  float at(Point metres) const;
  void find_highest();
};

/// Calls `visit(row, first_column, end_column)` for each run of cells whose centres lie in `polygons`, which are in
/// metres, within a grid of that size.
template <class Visit>
void each_cell_run(const Shape& polygons, const CellFrame& cells, int width, int height, const Visit& visit) {
  std::vector<Point> points;
  points.reserve(polygons.points.size());
  Box box;
  for (const Point point : polygons.points) box.add(points.emplace_back(cells.to_cell(point)));
  if (box.empty()) return;
  const auto whole = [](double at, int size) { return static_cast<int>(std::clamp<double>(std::ceil(at), 0, size)); };
  std::vector<double> crossings;
  for (int row = whole(box.min_y, height), end_row = whole(box.max_y, height); row < end_row; ++row) {
    crossings.clear();
    for (const Ring& ring : polygons.rings) {
      for (std::uint32_t i = ring.begin + 1; i < ring.end; ++i) {
        const Point a = points[i - 1];
        const Point b = points[i];
        if ((a.y <= row) != (b.y <= row)) crossings.push_back(a.x + (row - a.y) / (b.y - a.y) * (b.x - a.x));
      }
    }
    std::ranges::sort(crossings);
    for (std::size_t i = 1; i < crossings.size(); i += 2)
      visit(row, whole(crossings[i - 1], width), whole(crossings[i], width));
  }
}

}  // namespace roofyield
