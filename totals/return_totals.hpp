#pragma once

#include <span>

#include "core/log.hpp"
#include "totals/row_cash_flows.hpp"

namespace roofyield {

/// The IRR, payback and ROI of a group of systems, which are those of their summed cash flow.
class ReturnTotals {
 public:
  struct Returns {
    double irr = missing, payback_years = missing, roi = missing;
  };

  /// With `of_totals`, the rows are themselves totals.
  ReturnTotals(const Plan& plan, bool of_totals);

  /// The number of terms that a row adds to its group's sums.
  std::size_t width() const { return first_flow + flows_.length(); }
  void read(const Batch& batch, std::size_t row, std::span<double> terms) const;
  static Returns returns_of(std::span<const double> sums);
  /// Warns of the rows whose cash flow could not be rebuilt.
  void report() const;

 private:
  enum Term : std::uint8_t {
    systems,
    unknown_flows,
    discount_rate,
    own_irr,
    own_payback,
    capex,
    capex_times_roi,
    unknown_rois,
    first_flow,
  };

  RowCashFlows flows_;
  NumberColumn capex_, npv_, irr_, payback_, roi_;
  mutable Tally unknown_;
};

}  // namespace roofyield
