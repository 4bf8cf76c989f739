#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "energy/yield/pv_array.hpp"
#include "finance/sizing.hpp"

namespace roofyield {

/// One system on one roof, with what it generates and what it is worth.
struct Assessment {
  const ArrayOutput* output = nullptr;  ///< The array's latest.
  Candidate chosen{};                   ///< Its size is missing when a search found no bound.
  std::optional<SizeLimit> limit{};     ///< Set after a search.
  Appraisal appraisal{};
};

/// What the systems on a roof are worth to one customer after another, for one thread.
class MoneyModel {
 public:
  /// With `keeps_hours`, an array has the hours of its assessed system even where the bill does not need them.
  explicit MoneyModel(bool keeps_hours = false) : keeps_hours_(keeps_hours) {}

  /// Later calls are about this customer.
  void set_case(const BillingCase& billing, const FinanceTerms& terms);

  const FirstYearModel& first_year() const { return first_year_; }
  const CashFlowModel& cash_flow() const { return *cash_flow_; }

  Assessment assess(PvArray& array, const SystemSize& size);
  /// `tried`, if given, gets every candidate, in order of size.
  Assessment best_size(PvArray& array, const SearchTerms& terms, const RoofLimits& roof,
                       std::vector<Candidate>* tried = nullptr);
  /// The PV of `chosen` without a battery, as if that share of its energy were used on site.
  Candidate with_self_consumption(PvArray& array, const Candidate& chosen, double share);
  /// Each hour of a system that was just assessed. Empty when the load or the size is unknown.
  HourlyFlows hourly_flows(PvArray& array, const SystemSize& size);

 private:
  bool needs_hours() const { return keeps_hours_ || exists(first_year_.load_kwh()); }

  bool keeps_hours_;
  FirstYearModel first_year_;
  std::unique_ptr<CashFlowModel> cash_flow_;
};

}  // namespace roofyield
