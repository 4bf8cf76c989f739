#pragma once

#include <vector>

#include "roof/surface/face_map.hpp"

namespace roofyield {

/// The steps along cell edges that part the same two faces, from one junction of borders to the next.
struct TracedBorder {
  int left_face, right_face;
  int first_junction, last_junction;
  std::vector<Point> corners;            ///< In metres.
  std::vector<std::uint8_t> is_on_roof;  ///< For each corner. Past the footprint, borders are only guesses.
};

struct TracedBorders {
  std::vector<TracedBorder> borders;
  std::vector<Point> junctions;  ///< A border that closes on itself has one too.
};

TracedBorders trace_borders(const RoofCells& cells, const FaceMap& map);

}  // namespace roofyield
