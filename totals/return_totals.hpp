#pragma once

#include <map>

#include "totals/rollup.hpp"

namespace roofyield {

/// Adds up the rows' yearly cash flows, and returns the formulas of their IRR, payback and ROI by column name. There
/// are none for rows without those. `unknown` counts the rows whose cash flow cannot be rebuilt.
std::map<std::string, Rollup::Formula> add_cash_flows(Rollup& rollup, const Results& results, Tally& unknown);

}  // namespace roofyield
