#pragma once

#include <optional>

#include "core/ordered.hpp"
#include "finance/sensitivity.hpp"
#include "totals/rollup.hpp"
#include "totals/row_cash_flows.hpp"

namespace roofyield {

/// Gathers the sensitivity of the economic potential from the rows as they pass.
class SensitivityTotals {
 public:
  SensitivityTotals(const Results& results, const Rollup& rollup);

  /// For any thread. The commit adds the rows in.
  Commit read(const Batch& batch);
  /// Nothing for totals, for rows without money, or when the cash flow of some row could not be rebuilt.
  std::optional<Sensitivity> result() const;
  /// False when self-consumption came from a load, or the settings behind it are not known.
  bool has_shares() const { return whole_.has_shares; }

 private:
  struct Part {
    Sensitivity sums{};
    bool has_rows = false, is_whole = true, has_shares = true;
  };

  const Rollup& rollup_;
  RowCashFlows flows_;
  NumberColumn capex_, capacity_, energy_, load_;
  Part whole_;
};

}  // namespace roofyield
