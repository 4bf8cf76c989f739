#include "finance/money_model.hpp"

namespace roofyield {

void MoneyModel::set_case(const BillingCase& billing, const FinanceTerms& terms) {
  first_year_.set_case(billing);
  if (!cash_flow_ || cash_flow_->terms() != terms.with_defaults()) cash_flow_ = std::make_unique<CashFlowModel>(terms);
}

Assessment MoneyModel::assess(PvArray& array, const SystemSize& size) {
  const ArrayOutput& output = array.output(size.pv_kwp, needs_hours());
  UniformGenerator generator(output.yield.kwh_kwp, &array.hours());
  first_year_.set_generator(generator);
  const Candidate chosen{size, first_year_.evaluate(size)};
  return {&output, chosen, std::nullopt, cash_flow_->appraise(chosen.project())};
}

Candidate MoneyModel::with_self_consumption(PvArray& array, const Candidate& chosen, double share) {
  const SystemSize size{chosen.size.pv_kwp, 0};
  if (!exists(first_year_.load_kwh())) return {size, first_year_.at_share(chosen.year.energy_kwh, share)};
  UniformGenerator generator(array.output(size.pv_kwp, true).yield.kwh_kwp, &array.hours());
  first_year_.set_generator(generator);
  return {size, first_year_.with_shifted_load(size.pv_kwp, share)};
}

HourlyFlows MoneyModel::hourly_flows(PvArray& array, const SystemSize& size) {
  if (!exists(first_year_.load_kwh()) || !exists(size.pv_kwp)) return {};
  UniformGenerator generator(array.output(size.pv_kwp, true).yield.kwh_kwp, &array.hours());
  first_year_.set_generator(generator);
  return first_year_.hourly_flows(size);
}

Assessment MoneyModel::best_size(PvArray& array, const SearchTerms& terms, const RoofLimits& roof,
                                 std::vector<Candidate>* tried) {
  const bool is_uniform = array.is_uniform();
  const double yield_kwh_kwp = is_uniform ? array.output(missing, needs_hours()).yield.kwh_kwp : array.whole_kwh_kwp();
  UniformGenerator uniform(yield_kwh_kwp, &array.hours());
  first_year_.set_generator(is_uniform ? static_cast<Generator&>(uniform) : array);
  const Sizing sizing = find_best_size(first_year_, *cash_flow_, terms, yield_kwh_kwp, roof, tried);
  const SystemSize& size = sizing.best.size;

  if (is_uniform || !(size.pv_kwp > 0)) {
    Assessment result{&array.output(size.pv_kwp, keeps_hours_), sizing.best, sizing.limit};
    if (exists(size.pv_kwp)) result.appraisal = cash_flow_->appraise(sizing.best.project());
    return result;
  }
  // The search gave each group the hours of all that face its way. The result has those of its own modules.
  Assessment result = assess(array, size);
  result.limit = sizing.limit;
  if (tried == nullptr) return result;
  for (Candidate& candidate : *tried) {
    if (candidate.size.pv_kwp == size.pv_kwp && candidate.size.battery_kwh == size.battery_kwh)
      candidate = result.chosen;
  }
  return result;
}

}  // namespace roofyield
