#pragma once

#include "roof/roof_model.hpp"

namespace roofyield {

/// Gives a roof the capacity and the share of the best yield that measured roofs of its use and size had.
class CalibratedRoof final : public RoofModel {
 public:
  bool describe(const RoofBrief& brief, Roof& roof) override;
};

}  // namespace roofyield
