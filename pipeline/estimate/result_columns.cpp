#include "pipeline/estimate/result_columns.hpp"

#include "study/result_fields.hpp"

namespace roofyield {

ResultColumns::ResultColumns(Schema& schema, const Wanted& wanted) {
  const auto number = [&](const char* name, double RoofResult::*member) {
    numbers_.emplace_back(add_result(schema, name), member);
  };
  const auto label = [&](const char* name, std::string_view RoofResult::*member) {
    labels_.emplace_back(add_result(schema, name), member);
  };

  number("area_m2", &RoofResult::area_m2);
  number("usable_m2", &RoofResult::usable_m2);
  number("capacity_kwp", &RoofResult::capacity_kwp);
  label("roof_method", &RoofResult::roof_method);
  if (wanted.overlaps) number("overlap_share", &RoofResult::overlap_share);

  number("tilt_deg", &RoofResult::tilt_deg);
  number("azimuth_deg", &RoofResult::azimuth_deg);
  number("poa_kwh_m2", &RoofResult::poa_kwh_m2);
  number("yield_kwh_kwp", &RoofResult::yield_kwh_kwp);
  number("energy_kwh", &RoofResult::energy_kwh);
  number("energy_p90_kwh", &RoofResult::energy_p90_kwh);
  label("method", &RoofResult::method);
  if (wanted.shade) number("shade_loss", &RoofResult::shade_loss);
  for (int month = 0; month < 12 && wanted.months; ++month)
    months_.push_back(add_result(schema, monthly_energy_name(month)));

  number("capex", &RoofResult::capex);
  number("savings_year1", &RoofResult::savings_year1);
  number("npv", &RoofResult::npv);
  number("irr", &RoofResult::irr);
  number("payback_years", &RoofResult::payback_years);
  number("lcoe", &RoofResult::lcoe);
  number("lcoe_nominal", &RoofResult::lcoe_nominal);
  number("roi", &RoofResult::roi);
  number("return_multiple", &RoofResult::return_multiple);
  if (wanted.load || wanted.sizing) {
    number("battery_kwh", &RoofResult::battery_kwh);
    number("load_kwh", &RoofResult::load_kwh);
    number("bill_before", &RoofResult::bill_before);
    number("self_consumption", &RoofResult::self_consumption);
    number("self_sufficiency", &RoofResult::self_sufficiency);
    number("pv_to_load", &RoofResult::pv_to_load);
  }
  if (wanted.inverters) label("inverters", &RoofResult::inverters);
  if (wanted.sizing) {
    number("roof_kwp", &RoofResult::roof_kwp);
    label("size_limit", &RoofResult::size_limit);
  }
  if (wanted.curtailment || wanted.load) number("curtailed_kwh", &RoofResult::curtailed_kwh);
  if (wanted.load) {
    number("curtailment_rate", &RoofResult::curtailment_rate);
    number("exported_kwh", &RoofResult::exported_kwh);
    number("imported_kwh", &RoofResult::imported_kwh);
    number("grid_charged_kwh", &RoofResult::grid_charged_kwh);
    number("peak_load_kw", &RoofResult::peak_load_kw);
  }
  if (wanted.flags) label("roof_flag", &RoofResult::roof_flag);
  if (wanted.measured || wanted.calibrated) {
    label("roof_source", &RoofResult::roof_source);
    number("relative_yield", &RoofResult::relative_yield);
  }
  if (wanted.surface) number("roof_fit", &RoofResult::roof_fit);
  if (wanted.terrain) number("terrain_loss", &RoofResult::terrain_loss);
  if (wanted.calibrated) {
    number("calibration_class", &RoofResult::calibration_class);
    number("shared_error", &RoofResult::shared_error);
    number("own_error", &RoofResult::own_error);
    number("capacity_shared_error", &RoofResult::capacity_shared_error);
    number("capacity_own_error", &RoofResult::capacity_own_error);
  }
  if (wanted.feed_in) number("feed_in_year1", &RoofResult::feed_in_year1);
}

void ResultColumns::append(const RoofResult& result, Batch& batch) const {
  for (const auto& [column, member] : numbers_) batch.columns[column].push_real(result.*member);
  for (std::size_t month = 0; month < months_.size(); ++month)
    batch.columns[months_[month]].push_real(result.energy_kwh * result.month_shares[month]);
  for (const auto& [column, member] : labels_) {
    if ((result.*member).empty()) {
      batch.columns[column].push_null();
    } else {
      batch.columns[column].push_bytes(result.*member);
    }
  }
}

}  // namespace roofyield
