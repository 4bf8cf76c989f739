#pragma once

#include <vector>

#include "geo/plane_fit.hpp"
#include "roof/surface/roof_cells.hpp"

namespace roofyield {

inline constexpr int no_plane = -1;

/// The planes of a roof, and which of them each cell lies on.
struct RoofPlanes {
  std::vector<SlopedPlane> planes;
  std::vector<int> plane_of;  ///< For each cell. Trees, chimneys, gaps and all that is outside have `no_plane`.
};

/// Grows a region from each smooth cell in turn, the smoothest first, for as long as its cells stay near one plane.
/// Then regions of one plane are joined, and the cells along each border go to the plane that they fit best.
///
/// How near counts as near follows from the roof's own noise, so that no kind of survey is assumed.
RoofPlanes find_planes(const RoofCells& cells);

}  // namespace roofyield
