#pragma once

#include <cstdint>
#include <vector>

#include "geo/shape.hpp"
#include "raster/grid.hpp"

namespace roofyield {

/// The exact share of each cell that valid polygons cover.
///
/// By Green's theorem, each piece of an edge inside a cell gives that cell the area to its right, and gives every cell
/// further right its whole height. Only the cells that edges pass through are stored, so time and memory follow the
/// perimeter, and no case depends on how a vertex sits against a cell's border.
class CellShares {
 public:
  /// Appends the runs of `polygons`, in cell coordinates, within 0 to `width` and 0 to `height`, in row order.
  void cover(const Shape& polygons, double width, int height, std::vector<CellRun>& runs);

 private:
  struct Crossing {
    std::uint64_t cell;  ///< The row in the high half, the column in the low.
    double area, height;
  };

  void add_edge(Point from, Point to, double sign);
  void add_in_row(int row, double from_x, double to_x, double height);
  void add_in_cell(int row, double middle_x, double height);
  void sweep(double least_share, std::vector<CellRun>& runs);

  double width_ = 0;
  double height_ = 0;
  std::vector<Crossing> crossings_;
};

}  // namespace roofyield
