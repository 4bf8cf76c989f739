#pragma once

#include <vector>

#include "roof/surface/face_map.hpp"

namespace roofyield {

/// An outline for each face of the map, in metres, which may cross itself and reaches past the footprint.
///
/// The border between two faces is drawn once, so that they fit together. Where their planes meet along it, it is the
/// line in which they meet. Elsewhere it is made of straight lines, which follow `wall_direction` or its square when
/// they are close to that.
std::vector<Shape> draw_outlines(const RoofCells& cells, const RoofPlanes& planes, const FaceMap& map,
                                 Point wall_direction);

}  // namespace roofyield
