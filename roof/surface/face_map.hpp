#pragma once

#include <vector>

#include "roof/surface/roof_cells.hpp"

namespace roofyield {

inline constexpr int no_face = -1;

/// A roof cut into faces, each of them one piece. They cover the footprint and reach a little past it.
struct FaceMap {
  std::vector<int> plane_of_face;
  std::vector<int> face_of;  ///< For each cell.
};

/// Each plane spreads over the nearest cells that have none, since the roof goes on under a tree or a chimney.
FaceMap map_faces(const RoofCells& cells, const RoofPlanes& planes);

/// An outline for each face of the map, in metres, which may cross itself and reaches past the footprint.
///
/// The border between two faces is drawn once, so that they fit together. Where their planes meet along it, it is the
/// line in which they meet. Elsewhere it is made of straight lines, which follow `wall_direction` or its square when
/// they are close to that.
std::vector<Shape> draw_outlines(const RoofCells& cells, const RoofPlanes& planes, const FaceMap& map,
                                 Point wall_direction);

}  // namespace roofyield
