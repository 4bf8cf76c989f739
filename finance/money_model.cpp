#include "finance/money_model.hpp"

namespace roofyield {

std::string MoneyModel::settle(const Parameters& parameters, double latitude_deg, double area_m2, double yield_kwh_kwp,
                               const Hourly* hours) {
  parameters_ = &parameters;
  yield_kwh_kwp_ = yield_kwh_kwp;
  MoneySources::Key key = MoneySources::Key::of(parameters);
  key.modifiers.southern = key.modifiers.cooling && latitude_deg < 0;
  if (key != key_) {
    entry_ = sources_.customer(key);
    key_ = std::move(key);
  }
  if (!entry_.customer) return entry_.fault;
  if (!cash_flow_ || cash_flow_->terms() != parameters.finance.settled())
    cash_flow_ = std::make_unique<CashFlowModel>(parameters.finance);

  const LoadOptions& load = parameters.load;
  double load_scale = 1;
  if (const Load* own = entry_.customer->load()) {
    const double yearly_kwh = exists(load.kwh_per_m2) ? load.kwh_per_m2 * area_m2 * load.floors
                                                      : value_or(12 * load.monthly_kwh, load.yearly_kwh);
    load_scale = key_->has_amount ? yearly_kwh / own->stated_kwh : entry_.usual_scale;
    if (!exists(load_scale)) return "load.kwh_per_m2 needs an area; set roof.area_m2";
  }
  first_year_.settle({.customer = entry_.customer,
                      .load_scale = load_scale,
                      .price_factor = parameters.tariff.name.empty() ? parameters.tariff.price_per_kwh : 1,
                      .exports = parameters.tariff.exports,
                      .self_consumption = load.self_consumption,
                      .yield_kwh_kwp = yield_kwh_kwp,
                      .pv = hours,
                      .inverters = sources_.inverters(),
                      .dc_ac_ratio = parameters.system.dc_ac_ratio,
                      .battery = parameters.battery});
  return {};
}

Candidate MoneyModel::as_given(double capacity_kwp) {
  const SystemSize size{capacity_kwp, parameters_->battery_kwh};
  return {size, first_year_.evaluate(size)};
}

Sizing MoneyModel::best_size(double roof_kwp, std::vector<Candidate>* tried) {
  return find_best_size(first_year_, *cash_flow_, parameters_->search, yield_kwh_kwp_, roof_kwp, tried);
}

}  // namespace roofyield
