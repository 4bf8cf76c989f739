#pragma once

#include "core/log.hpp"
#include "energy/yield/roof_designer.hpp"
#include "pipeline/engine/stage.hpp"

namespace roofyield {

/// Counts the roofs that a user should hear about, so that a million of them give one warning.
struct EstimateWarnings {
  /// Warns at once of settings that this run will not use.
  EstimateWarnings(const Settings& settings, const EstimateSpec& spec);

  void note_site(std::int64_t number, YieldModel::Outcome outcome, const YieldModel& yields, const YieldBasis& basis,
                 const std::string& region);
  void note_roof(std::int64_t number, const Roof& roof, const RoofDesigner::Remarks& remarks);
  void report(const YieldBasis& basis) const;

  Tally off_earth, without_height, overlapping, billing_faults, without_size, off_terrain;

 private:
  bool needs_area_, has_surface_;
  double default_height_m_;
  Tally far_, unknown_region_, nearest_region_, fallback_region_;
  Tally without_area_, without_roof_, too_large_, made_pitched_, unfit_, empty_, off_surface_, unseen_;
};

}  // namespace roofyield
