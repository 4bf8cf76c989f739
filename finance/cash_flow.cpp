#include "finance/cash_flow.hpp"

#include <algorithm>
#include <span>

namespace roofyield {

FinanceTerms FinanceTerms::with_defaults() const {
  FinanceTerms terms = *this;
  terms.export_escalation = value_or(export_escalation, escalation);
  terms.om_escalation = value_or(om_escalation, inflation);
  terms.insurance_escalation = value_or(insurance_escalation, inflation);
  return terms;
}

CashFlowModel::CashFlowModel(const FinanceTerms& terms) : terms_(terms.with_defaults()) {
  double real_discount = discount_[0] = 1;
  for (int year = 1; year <= terms.lifetime_years; ++year) {
    const auto grow = [&](ByYear& series, double rate) {
      series[year] = year == 1 ? 1 : series[year - 1] * (1 + rate);
    };
    grow(output_, -terms.degradation);
    grow(price_, terms.escalation);
    grow(export_price_, terms_.export_escalation);
    grow(om_, terms_.om_escalation);
    grow(insurance_, terms_.insurance_escalation);
    // Nothing is bought in the last year.
    const auto is_due = [&](int life) { return life > 0 && year % life == 0 && year < terms.lifetime_years; };
    new_inverter_[year] = is_due(terms.inverter_life_years) ? terms.inverter_cost_share : 0;
    new_battery_[year] = is_due(terms.battery_life_years) ? terms.battery_cost_share : 0;
    written_off_[year] = year <= terms.depreciation_years ? 1.0 / terms.depreciation_years : 0;

    discount_[year] = discount_[year - 1] / (1 + terms.discount_rate);
    real_discount *= (1 + terms.inflation) / (1 + terms.discount_rate);
    real_output_ += output_[year] * real_discount;
    nominal_output_ += output_[year] * discount_[year];
  }
  if (terms.loan_share > 0) amortise();
}

/// Equal monthly payments on a loan of 1. What is still owed when the system's life ends is paid then.
void CashFlowModel::amortise() {
  const double rate = terms_.loan_rate / 12;
  const int payments = 12 * terms_.loan_years;
  const double payment = rate == 0 ? 1.0 / payments : rate / -std::expm1(-payments * std::log1p(rate));
  double owed = 1;
  for (int month = 0; month < std::min(payments, 12 * terms_.lifetime_years); ++month) {
    interest_[month / 12 + 1] += owed * rate;
    principal_[month / 12 + 1] += payment - owed * rate;
    owed -= payment - owed * rate;
  }
  if (terms_.loan_years > terms_.lifetime_years) principal_[terms_.lifetime_years] += owed;
}

CashFlowModel::Costs CashFlowModel::costs_of(const Project& project) const {
  const double battery = terms_.battery_per_kwh * project.battery_kwh;
  const double listed = project.capacity_kwp > 0 ? terms_.pv_cost(project.capacity_kwp) : 0;
  const double pv = value_or(project.capex - battery, listed);
  const double net =
      std::max((pv + battery) * (1 - terms_.subsidy_share) - terms_.subsidy_per_kwp * project.capacity_kwp, 0.0);
  return {pv, battery, net, net * terms_.loan_share};
}

inline CashYear CashFlowModel::year_of(const Project& project, const Costs& costs, int year) const {
  const double capex = costs.pv + costs.battery;
  CashYear cash{.energy_kwh = project.energy_kwh * output_[year],
                .savings = output_[year] *
                           (project.savings * price_[year] + project.feed_in * (export_price_[year] - price_[year])),
                .running_costs = (terms_.om_per_kwp * project.capacity_kwp + terms_.om_share * capex) * om_[year] +
                                 terms_.insurance_share * capex * insurance_[year],
                .replacements = costs.pv * new_inverter_[year] + costs.battery * new_battery_[year],
                .interest = costs.loan * interest_[year],
                .principal = costs.loan * principal_[year],
                .depreciation = costs.net * written_off_[year]};
  const double income = cash.savings - cash.running_costs - cash.interest;
  cash.tax = terms_.tax_rate * std::max(income - cash.depreciation, 0.0);
  cash.flow = income - cash.replacements - cash.principal - cash.tax;
  return cash;
}

double CashFlowModel::npv(const Project& project) const {
  const Costs costs = costs_of(project);
  ByYear values;
  const int years = terms_.lifetime_years;
#pragma omp simd
  for (int year = 1; year <= years; ++year) values[year] = year_of(project, costs, year).flow * discount_[year];
  double sum = costs.loan - costs.net;
  for (int year = 1; year <= years; ++year) sum += values[year];
  return sum;
}

double CashFlowModel::most_npv_added(const Project& battery) const {
  const Costs costs = costs_of(battery);
  ByYear values;
  const int years = terms_.lifetime_years;
#pragma omp simd
  for (int year = 1; year <= years; ++year) {
    const CashYear cash = year_of(battery, costs, year);
    // At best the battery's profit is untaxed, and its loss is set against the PV's profit.
    const double loss = cash.running_costs + cash.interest + cash.depreciation - cash.savings;
    values[year] = (cash.flow + cash.tax + terms_.tax_rate * std::max(loss, 0.0)) * discount_[year];
  }
  double sum = costs.loan - costs.net;
  for (int year = 1; year <= years; ++year) sum += values[year];
  return sum;
}

Appraisal CashFlowModel::appraise(const Project& project) const {
  if (project.capacity_kwp == 0 && project.battery_kwh == 0) return {.capex = 0, .npv = 0};
  const Costs costs = costs_of(project);
  const double outlay = costs.net - costs.loan;
  Appraisal result{.capex = costs.pv + costs.battery, .npv = -outlay};
  ByYear by_year;
  double spent = costs.net;
  double gained = by_year[0] = -outlay;
  for (int year = 1; year <= terms_.lifetime_years; ++year) {
    const CashYear cash = year_of(project, costs, year);
    gained += by_year[year] = cash.flow;
    spent += (cash.running_costs + cash.replacements) * discount_[year];
    result.npv += cash.flow * discount_[year];
  }
  const std::span<const double> flows(by_year.data(), terms_.lifetime_years + 1);
  result.irr = internal_rate_of_return(flows, terms_.discount_rate);
  result.payback_years = payback_years(flows);
  if (const double delivered_kwh = project.energy_kwh - project.curtailed_kwh;
      delivered_kwh > 1e-5 * project.energy_kwh) {
    result.lcoe = spent / (delivered_kwh * real_output_);
    result.lcoe_nominal = spent / (delivered_kwh * nominal_output_);
  }
  if (outlay > 0) result.roi = gained / outlay;
  result.return_multiple = result.roi + 1;
  return result;
}

void CashFlowModel::flows_of(const Project& project, std::span<double> flows) const {
  const Costs costs = costs_of(project);
  flows[0] = costs.loan - costs.net;
  for (int year = 1; year <= terms_.lifetime_years; ++year) flows[year] = year_of(project, costs, year).flow;
}

std::vector<CashYear> CashFlowModel::table(const Project& project) const {
  const Costs costs = costs_of(project);
  std::vector<CashYear> years{{.flow = costs.loan - costs.net}};
  for (int year = 1; year <= terms_.lifetime_years; ++year) years.push_back(year_of(project, costs, year));
  return years;
}

}  // namespace roofyield
