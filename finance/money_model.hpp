#pragma once

#include <optional>

#include "finance/sizing.hpp"
#include "pipeline/estimate/money_sources.hpp"

namespace roofyield {

/// What a system is worth at one site, for one thread.
class MoneyModel {
 public:
  explicit MoneyModel(const MoneySources& sources) : sources_(sources) {}

  /// True when `settle` must be given the hourly year.
  bool needs_hours() const { return sources_.has_load() || sources_.inverters() != nullptr; }

  /// Later calls are about this site. Returns why they cannot be, or else nothing.
  /// `hours` and `parameters` must outlive them; `area_m2` is the footprint, and may be missing.
  std::string settle(const Parameters& parameters, double latitude_deg, double area_m2, double yield_kwh_kwp,
                     const Hourly* hours);

  FirstYearModel& first_year() { return first_year_; }
  const CashFlowModel& cash_flow() const { return *cash_flow_; }

  /// The system of that size, with the battery of the settings.
  Candidate as_given(double capacity_kwp);
  Sizing best_size(double roof_kwp, std::vector<Candidate>* tried = nullptr);

 private:
  const MoneySources& sources_;
  const Parameters* parameters_ = nullptr;
  double yield_kwh_kwp_ = 0;
  std::optional<MoneySources::Key> key_;
  MoneySources::Entry entry_;
  FirstYearModel first_year_;
  std::unique_ptr<CashFlowModel> cash_flow_;
};

}  // namespace roofyield
