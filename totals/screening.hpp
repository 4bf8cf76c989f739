#pragma once

#include <map>
#include <vector>

#include "formats/json.hpp"
#include "settings/settings.hpp"
#include "totals/case_columns.hpp"
#include "totals/number_column.hpp"

namespace roofyield {

/// Whether adoption is judged by the bill where spending is known too: by the name of a case, or "" for every row.
using AdoptionRules = std::map<std::string, bool>;

/// For the rows of an earlier run, whose customers stay judged by the bill or by spending unless `settings` say which.
/// Puts the rule that now applies into that run's `record`.
AdoptionRules take_adoption_rules(Json& record, const Settings& settings);

/// Classes sized rows by how soon their customers would adopt PV, and by what that would do to the utility. This is the
/// screening of Wibulpolprasert, Ponsukcharoen, Junlakarn and Tongsopit, Energies 14, 3329 (2021). Each case is judged
/// among its own rows.
struct Screening {
  static constexpr std::array columns{"capital_to_expenditure", "capital_to_bill", "adoption", "impact"};

  NumberColumn wealth{}, bill{};  ///< Monthly amounts, if the user has them.
  CaseColumns cases{};
  AdoptionRules by_bill{};
  double early_months = missing;  ///< Missing for the median.

  /// One for each of `columns`.
  std::vector<Column> classify(const Schema& schema, const Batch& rows) const;
};

/// A system's cost in months of a bill or of spending. Missing without such an amount.
inline double months_to_pay(double capex, double monthly) { return monthly > 0 ? capex / monthly : missing; }

}  // namespace roofyield
