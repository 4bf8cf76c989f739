#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "geo/crs.hpp"
#include "geo/shape.hpp"

namespace roofyield {

/// Where a raster's cells lie. In cell coordinates, cell (c, r) spans c to c + 1 and r to r + 1.
/// Any affine placement works: south-up, mirrored or rotated.
class Grid {
 public:
  using Affine = std::array<double, 6>;  ///< As GDAL's geotransform.

  /// Throws a DataError when the cells have no area.
  Grid(int width, int height, const Affine& affine, Crs crs);

  int width() const { return width_; }
  int height() const { return height_; }
  const Affine& affine() const { return affine_; }
  const Crs& crs() const { return crs_; }
  const Box& extent() const { return extent_; }
  bool is_rotated() const { return affine_[2] != 0 || affine_[4] != 0; }
  /// Cells in one squared CRS unit.
  double cells_per_area() const { return cells_per_area_; }

  Point to_world(Point cell) const {
    return {affine_[0] + cell.x * affine_[1] + cell.y * affine_[2],
            affine_[3] + cell.x * affine_[4] + cell.y * affine_[5]};
  }
  Point to_cell(Point world) const {
    const double x = world.x - affine_[0];
    const double y = world.y - affine_[3];
    return {x * inverse_[0] + y * inverse_[1], x * inverse_[2] + y * inverse_[3]};
  }
  bool holds(Point cell) const { return cell.x >= 0 && cell.x < width_ && cell.y >= 0 && cell.y < height_; }

  /// A grid of the same cells that covers a box of whole cell coordinates.
  Grid stretched_to(const Box& cells, const Crs& crs) const;

  bool operator==(const Grid& other) const {
    return width_ == other.width_ && height_ == other.height_ && affine_ == other.affine_ && crs_ == other.crs_;
  }

 private:
  int width_, height_;
  Affine affine_;
  std::array<double, 4> inverse_{};
  double cells_per_area_;
  Box extent_;
  Crs crs_;
};

/// Neighbouring cells of one row, of each of which a shape covers the same share.
struct CellRun {
  int row, column, count;
  double share;
};

}  // namespace roofyield
