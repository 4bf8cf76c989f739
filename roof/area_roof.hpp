#pragma once

#include "roof/roof_model.hpp"

namespace roofyield {

/// The last resort: a capacity from an area of modules, without a layout.
class AreaRoof final : public RoofModel {
 public:
  bool describe(const RoofBrief& brief, Roof& roof) override {
    const ModuleArea& area = brief.area;
    roof.usable_m2 = area.usable_m2;
    roof.capacity_kwp = value_or(brief.given_kwp, capacity_kwp(area.usable_m2, brief.efficiency));
    if (area.is_given) roof.source = roof_source::given;
    if (area.method == RoofMethod::none) {
      roof.source = roof_source::tags;
      roof.remarks.push_back({"the building is underground or in ruins, so it gets no modules and casts no shadow"});
    }
    if (area.is_too_large) {
      roof.remarks.push_back(
          {"the footprint is too large for a layout of modules, so modules are assumed to cover half of it; set "
           "roof.usable_fraction to choose the share"});
    }
    return true;
  }
};

}  // namespace roofyield
