#include "raster/grid.hpp"

#include <utility>

#include "core/error.hpp"

namespace roofyield {

Grid::Grid(int width, int height, const Affine& affine, Crs crs)
    : width_(width), height_(height), affine_(affine), crs_(std::move(crs)) {
  const double determinant = affine[1] * affine[5] - affine[2] * affine[4];
  cells_per_area_ = 1 / std::abs(determinant);
  if (!std::isnormal(cells_per_area_) || !std::isfinite(affine[0] + affine[3])) {
    throw DataError("its geotransform gives the cells an area of zero; set the corners with gdal_edit.py -a_ullr");
  }
  inverse_ = {affine[5] / determinant, -affine[2] / determinant, -affine[4] / determinant, affine[1] / determinant};
  for (const double column : {0, width}) {
    for (const double row : {0, height}) extent_.add(to_world({column, row}));
  }
}

Grid Grid::stretched_to(const Box& cells, const Crs& crs) const {
  const Point corner = to_world({cells.min_x, cells.min_y});
  const Affine affine{corner.x, affine_[1], affine_[2], corner.y, affine_[4], affine_[5]};
  return {static_cast<int>(cells.width()), static_cast<int>(cells.height()), affine, crs};
}

}  // namespace roofyield
