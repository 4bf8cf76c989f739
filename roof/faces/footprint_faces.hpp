#pragma once

#include "roof/faces/face_source.hpp"

namespace roofyield {

/// What the settings say of a roof's form. Unset angles are missing.
struct GivenForm {
  RoofShape shape = RoofShape::automatic;
  double tilt_deg = missing, azimuth_deg = missing;
  bool has_trackers = false;
  bool has_east_west_racks = false;

  /// True when the shape is left open and both angles are set, which describes one pitched plane.
  bool implies_plane() const;
  /// Trackers and very steep modules cannot lie on a roof.
  bool needs_racks() const { return has_trackers || tilt_deg > steepest_roof_deg; }
};

/// Faces from the footprint alone: one flat face, one pitched plane or a gable, as the settings or else the tags say.
class FootprintFaces final : public FaceSource {
 public:
  explicit FootprintFaces(const GivenForm& form) : form_(form) {}

  bool find_faces(const Building& building, const Shape& footprint, Roof& roof) override;

 private:
  RoofShape shape_of(const BuildingTags& tags) const;
  double pitch_deg(const BuildingTags& tags, const Shape& footprint, Point downhill, RoofShape shape) const;

  GivenForm form_;
};

}  // namespace roofyield
