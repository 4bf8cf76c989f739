#include "finance/past_result.hpp"

#include <cmath>
#include <numeric>

#include "finance/returns.hpp"

namespace roofyield {
namespace {

constexpr double rebuild_tolerance = 1e-6;

/// Results do not say what part of the savings is pay for exports. Where that grows at its own rate, the NPV tells.
double feed_in_behind(const CashFlowModel& model, Project project, double npv) {
  const auto gap_at = [&](double feed_in) {
    project.feed_in = feed_in;
    return model.npv(project) - npv;
  };
  double before = 0;
  double gap_before = gap_at(before);
  double now = project.savings;
  // The secant method. The NPV is a straight line in the feed-in, but for the years in which no tax is due.
  for (int round = 0; round < 12; ++round) {
    const double gap = gap_at(now);
    if (gap == gap_before || std::abs(gap) < 1e-10 * project.capex) break;
    const double next = now - gap * (now - before) / (gap - gap_before);
    before = now;
    gap_before = gap;
    now = next;
  }
  return now;
}

}  // namespace

std::optional<Project> rebuild_flows(const CashFlowModel& model, const PastResult& result, std::span<double> flows) {
  const FinanceTerms& terms = model.terms();
  Project project{.capacity_kwp = result.capacity_kwp,
                  .savings = result.savings_year1,
                  .battery_kwh = value_or(result.battery_kwh, 0),
                  .capex = result.capex};
  if (terms.export_escalation != terms.escalation) project.feed_in = feed_in_behind(model, project, result.npv);
  const std::span<double> own = flows.first(terms.lifetime_years + 1);
  model.flows_of(project, own);

  const double margin = rebuild_tolerance * (result.capex + std::abs(result.npv));
  const double gained = std::accumulate(own.begin(), own.end(), 0.0);
  const bool has_its_roi = !exists(result.roi) || std::abs(gained + result.roi * own[0]) <= margin;
  const bool has_its_npv = std::abs(net_present_value(own, terms.discount_rate) - result.npv) <= margin;
  return has_its_roi && has_its_npv ? std::optional(project) : std::nullopt;
}

}  // namespace roofyield
