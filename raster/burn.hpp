#pragma once

#include <vector>

#include "geo/shape.hpp"
#include "raster/grid.hpp"

namespace roofyield {

/// Appends the cells that GDAL's rasteriser burns for `polygons`, given in the cell coordinates of `grid`, within its
/// first `width` columns: those whose centre is inside or, with `all_touched`, all that they touch. None comes twice,
/// even if it was in `runs` before.
void burn(const Shape& polygons, const Grid& grid, int width, bool all_touched, std::vector<CellRun>& runs);

}  // namespace roofyield
