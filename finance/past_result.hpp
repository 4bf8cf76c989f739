#pragma once

#include <optional>
#include <span>

#include "finance/cash_flow.hpp"

namespace roofyield {

/// What a table of results says of one system, or of the sum of several.
struct PastResult {
  double capacity_kwp, battery_kwh, capex, savings_year1, npv, roi;
};

/// Works out again the yearly flows behind a result, from year 0, into the start of `flows`. Returns the project that
/// they are of, or nothing when the model's terms do not give that result's own NPV and ROI, so that they cannot be the
/// ones that made it.
std::optional<Project> rebuild_flows(const CashFlowModel& model, const PastResult& result, std::span<double> flows);

}  // namespace roofyield
