#pragma once

#include "roof/building.hpp"
#include "roof/roof.hpp"

namespace roofyield {

/// Finds the faces of roofs, for one thread. Each source is asked in turn, and the footprint is the last resort.
class FaceSource {
 public:
  virtual ~FaceSource() = default;

  /// Adds the faces of a building to `roof`, whose frame is set. Returns false, having added none, when this source
  /// knows nothing of the building. `footprint` is its outline in that frame.
  virtual bool find_faces(const Building& building, const Shape& footprint, Roof& roof) = 0;
};

}  // namespace roofyield
