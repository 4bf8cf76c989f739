#pragma once

#include <string>
#include <vector>

#include "core/batch.hpp"
#include "core/calendar.hpp"

namespace roofyield {

/// What `estimate` or `size` found for one row, under the names of its columns. What does not exist is missing or
/// empty.
struct RoofResult {
  double area_m2 = missing, usable_m2 = missing, capacity_kwp = missing, overlap_share = missing;
  double tilt_deg = missing, azimuth_deg = missing, poa_kwh_m2 = missing, yield_kwh_kwp = missing;
  double energy_kwh = missing, energy_p90_kwh = missing, shade_loss = missing;
  Monthly month_shares{};  ///< Of the energy.
  double capex = missing, savings_year1 = missing, npv = missing, irr = missing, payback_years = missing;
  double lcoe = missing, lcoe_nominal = missing, roi = missing, return_multiple = missing;
  double battery_kwh = missing, load_kwh = missing, bill_before = missing;
  double self_consumption = missing, self_sufficiency = missing, pv_to_load = missing;
  double imported_kwh = missing, exported_kwh = missing, grid_charged_kwh = missing;
  double curtailment_rate = missing, peak_load_kw = missing;
  double roof_kwp = missing, curtailed_kwh = missing, roof_fit = missing, terrain_loss = missing;
  double relative_yield = missing, calibration_class = missing, shared_error = missing, own_error = missing;
  double capacity_shared_error = missing, capacity_own_error = missing, feed_in_year1 = missing;
  std::string_view roof_method{}, method{}, inverters{}, size_limit{}, roof_source{}, roof_flag{};
};

/// Adds those results to a schema, in their released order, and writes each once.
class ResultColumns {
 public:
  /// The columns that only some runs have.
  struct Wanted {
    bool overlaps, shade, months, load, inverters, sizing, curtailment, measured, surface, terrain, calibrated, flags;
    bool feed_in;
  };

  ResultColumns(Schema& schema, const Wanted& wanted);

  /// Call it for each row of a batch in turn.
  void append(const RoofResult& result, Batch& batch) const;

 private:
  std::vector<std::pair<std::size_t, double RoofResult::*>> numbers_;
  std::vector<std::pair<std::size_t, std::string_view RoofResult::*>> labels_;
  std::vector<std::size_t> months_;
};

}  // namespace roofyield
