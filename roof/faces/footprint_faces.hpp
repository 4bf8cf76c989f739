#pragma once

#include "roof/roof_model.hpp"

namespace roofyield {

/// Faces from the footprint alone: one flat face, one pitched plane or a gable, as the settings or else the tags say.
class FootprintFaces final : public RoofModel {
 public:
  bool describe(const RoofBrief& brief, Roof& roof) override;
};

}  // namespace roofyield
