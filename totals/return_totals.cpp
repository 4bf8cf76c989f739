#include "totals/return_totals.hpp"

#include <algorithm>
#include <numeric>

#include "finance/returns.hpp"

namespace roofyield {

ReturnTotals::ReturnTotals(const Plan& plan, bool of_totals)
    : flows_(plan), capex_(plan.schema, "capex"), npv_(plan.schema, "npv"), roi_(plan.schema, "roi") {
  // Totals without a coverage are from release 0.1, whose IRR and payback were means.
  if (of_totals && !plan.schema.find("lcoe_coverage")) return;
  irr_ = {plan.schema, "irr"};
  payback_ = {plan.schema, "payback_years"};
}

void ReturnTotals::read(const Batch& batch, std::size_t row, std::span<double> terms) const {
  const double cost = capex_.at(batch, row);
  if (!exists(cost) || (cost == 0 && value_or(npv_.at(batch, row), 0) == 0)) return;

  const std::span<double> flows = terms.subspan(first_flow);
  const double rate = flows_.rebuild(batch, row, flows);
  const double roi = roi_.at(batch, row);
  if (!exists(rate)) unknown_.add(batch.row_numbers[row]);
  terms[systems] = 1;
  terms[unknown_flows] = exists(rate) ? 0 : 1;
  terms[discount_rate] = rate * cost;
  terms[own_irr] = irr_.at(batch, row);
  terms[own_payback] = payback_.at(batch, row);
  terms[capex] = cost;
  terms[capex_times_roi] = cost * roi;
  terms[unknown_rois] = exists(roi) ? 0 : 1;
}

ReturnTotals::Returns ReturnTotals::returns_of(std::span<const double> sums) {
  if (!exists(sums[systems])) return {};
  if (sums[unknown_flows] == 0) {
    const std::span<const double> flows = sums.subspan(first_flow);
    const double rate = sums[capex] > 0 ? sums[discount_rate] / sums[capex] : 0;
    const double outlay = -flows[0];
    const double gained = std::accumulate(flows.begin(), flows.end(), 0.0);
    return {internal_rate_of_return(flows, rate), payback_years(flows), outlay > 0 ? gained / outlay : missing};
  }
  // The mean ROI by capex is the sum's wherever each owner lays out the same share of the capex.
  const double roi = sums[unknown_rois] == 0 ? sums[capex_times_roi] / sums[capex] : missing;
  if (sums[systems] == 1) return {sums[own_irr], sums[own_payback], roi};
  return {.roi = roi};
}

void ReturnTotals::report() const {
  unknown_.report(
      "the cash flow cannot be rebuilt from the columns, so totals that combine this row with others have no irr or "
      "payback_years. Aggregate from a GeoPackage or GeoJSON file, which records its settings, or give this run the "
      "same finance settings");
}

}  // namespace roofyield
