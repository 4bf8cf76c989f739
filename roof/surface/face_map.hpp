#pragma once

#include <vector>

#include "roof/surface/plane_finder.hpp"

namespace roofyield {

inline constexpr int no_face = -1;

/// A roof cut into faces, each of them one piece. They cover the footprint and reach a little past it.
struct FaceMap {
  std::vector<int> plane_of_face;
  std::vector<int> face_of;  ///< For each cell.
};

/// Each plane spreads over the nearest cells that have none, since the roof goes on under a tree or a chimney.
FaceMap map_faces(const RoofCells& cells, const RoofPlanes& planes);

}  // namespace roofyield
