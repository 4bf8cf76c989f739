#pragma once

#include "roof/roof_model.hpp"

namespace roofyield {

/// Gives a roof the capacity and the share of the best yield that measured roofs of its use and size had.
class CalibratedRoof final : public RoofModel {
 public:
  bool describe(const RoofBrief& brief, Roof& roof) override {
    const Calibration& calibration = brief.options.calibration;
    if (calibration.classes.empty() || brief.area.is_given || brief.form.implies_plane()) return false;
    const double area_m2 = brief.building.area_m2;
    const std::size_t index = find_class(calibration.classes, use_key(calibration.use), area_m2);
    const RoofClass& own = calibration.classes[index];
    roof.method = RoofMethod::calibration;
    roof.source = roof_source::calibrated;
    roof.calibration_class = static_cast<int>(index);
    roof.usable_m2 = area_m2 * own.kwp_per_m2 / calibration.efficiency;
    roof.capacity_kwp = capacity_kwp(roof.usable_m2, brief.efficiency);
    if (own.kwp_per_m2 > 0) roof.yield_share = own.relative_yield;

    constexpr double farthest_deg = 10;  // An assumption.
    if (std::abs(std::abs(brief.building.place.y) - std::abs(calibration.latitude_deg)) > farthest_deg) {
      roof.remarks.push_back(
          {"the roof is over 10 degrees of latitude from the calibration's roofs. Usable orientations and row spacing "
           "change with latitude, and the uncertainty range does not include that error"});
    }
    if (own.use.empty() && !calibration.use.empty() && !calibration.classes.back().use.empty())
      roof.remarks.push_back(
          {"the calibration has no classes for the building's use, so the roof is calibrated by size alone"});
    return true;
  }
};

}  // namespace roofyield
