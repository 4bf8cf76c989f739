#pragma once

#include "roof/building.hpp"
#include "roof/roof.hpp"

namespace roofyield {

/// A steeper plane is a wall, and its outline from above says little of its area.
inline constexpr double steepest_roof_deg = 70;

/// A face that was measured, with racks if it is nearly level and flush modules if not.
Face measured_face(Shape outline, const SlopedPlane& plane);

/// Of the middle of the largest face, on the datum that the faces were measured in.
double main_height_m(std::span<const Face> faces);

/// Finds the faces of roofs, for one thread. Each source is asked in turn, and the footprint is the last resort.
class FaceSource {
 public:
  virtual ~FaceSource() = default;

  /// Adds the faces of a building to `roof`, whose frame is set. Returns false, having added none, when this source
  /// knows nothing of the building. `footprint` is its outline in that frame.
  virtual bool find_faces(const Building& building, const Shape& footprint, Roof& roof) = 0;
};

}  // namespace roofyield
