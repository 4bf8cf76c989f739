#include "totals/rollup.hpp"

#include <numeric>

#include "finance/cash_flow.hpp"
#include "totals/row_cash_flows.hpp"

namespace roofyield {
namespace {

enum ReturnTerm : std::uint8_t {
  systems,
  unknown_flows,
  discount_rate,
  own_irr,
  own_payback,
  summed_capex,
  capex_times_roi,
  unknown_rois,
  first_flow,
};

double irr_of(std::span<const double> sums) {
  if (sums[unknown_flows] != 0) return sums[systems] == 1 ? sums[own_irr] : missing;
  const double rate = sums[summed_capex] > 0 ? sums[discount_rate] / sums[summed_capex] : 0;
  return internal_rate_of_return(sums.subspan(first_flow), rate);
}

double payback_of(std::span<const double> sums) {
  if (sums[unknown_flows] != 0) return sums[systems] == 1 ? sums[own_payback] : missing;
  return payback_years(sums.subspan(first_flow));
}

double roi_of(std::span<const double> sums) {
  // The mean ROI by capex is the sum's wherever each owner lays out the same share of the capex.
  if (sums[unknown_flows] != 0) return sums[unknown_rois] == 0 ? sums[capex_times_roi] / sums[summed_capex] : missing;
  const double outlay = -sums[first_flow];
  return outlay > 0 ? std::accumulate(sums.begin() + first_flow, sums.end(), 0.0) / outlay : missing;
}

}  // namespace

std::map<std::string, Rollup::Formula> add_cash_flows(Rollup& rollup, const Results& results, Tally& unknown) {
  const Schema& schema = results.schema;
  const NumberColumn capex(schema, "capex");
  const NumberColumn npv(schema, "npv");
  const NumberColumn roi(schema, "roi");
  if (!capex || !(roi || schema.find("irr") || schema.find("payback_years") || schema.find("return_multiple")))
    return {};
  // Totals without a coverage are from release 0.1, whose IRR and payback were means.
  const bool has_own_returns = !rollup.is_of_totals() || schema.find("lcoe_coverage");
  const NumberColumn irr(schema, has_own_returns ? "irr" : "");
  const NumberColumn payback(schema, has_own_returns ? "payback_years" : "");
  const RowCashFlows flows(results);

  const std::size_t count = first_flow + flows.length();
  const std::size_t first = rollup.add_terms(count, [=, &unknown](const Batch& batch, std::size_t row, auto terms) {
    const double cost = capex.at(batch, row);
    if (!exists(cost) || (cost == 0 && value_or(npv.at(batch, row), 0) == 0)) return;
    const double rate = flows.rebuild(batch, row, terms.subspan(first_flow));
    if (!exists(rate)) unknown.add(batch.row_numbers[row]);
    terms[systems] = 1;
    terms[unknown_flows] = exists(rate) ? 0 : 1;
    terms[discount_rate] = rate * cost;
    terms[own_irr] = irr.at(batch, row);
    terms[own_payback] = payback.at(batch, row);
    terms[summed_capex] = cost;
    terms[capex_times_roi] = cost * roi.at(batch, row);
    terms[unknown_rois] = exists(terms[capex_times_roi]) ? 0 : 1;
  });
  return {{"irr", [=](auto sums) { return irr_of(sums.subspan(first, count)); }},
          {"payback_years", [=](auto sums) { return payback_of(sums.subspan(first, count)); }},
          {"roi", [=](auto sums) { return roi_of(sums.subspan(first, count)); }},
          {"return_multiple", [=](auto sums) { return roi_of(sums.subspan(first, count)) + 1; }}};
}

}  // namespace roofyield
