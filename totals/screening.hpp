#pragma once

#include <vector>

#include "totals/number_column.hpp"

namespace roofyield {

/// What a system costs its owner, and that owner's bill. A row of totals gives the means over its roofs that have a
/// system: the others pay nothing, and would make it look cheap.
class SystemOwners {
 public:
  struct Owner {
    double capex, yearly_bill;
    /// Totals from before release 0.3 do not always show these. They are then missing.
    bool is_unknown_capex = false, is_unknown_bill = false;
  };

  SystemOwners() = default;
  explicit SystemOwners(const Schema& schema);

  Owner mean_of(const Batch& batch, std::size_t row) const;

 private:
  bool is_of_totals_ = false;
  NumberColumn capex_, bill_, system_roofs_, system_bill_;
  NumberColumn economic_roofs_, economic_capacity_, capacity_;
  std::vector<NumberColumn> priced_roofs_;
};

}  // namespace roofyield
