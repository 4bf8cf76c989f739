#include "totals/screening.hpp"

#include "core/units.hpp"

namespace roofyield {

namespace {

/// Totals that hotspots has sized keep their counts, but the results after those are one customer's.
bool has_total_capex(const Schema& schema) {
  if (schema.find("system_roofs")) return schema.find("system_roofs") > schema.find("capex");
  return schema.find("roofs_ok") > schema.find("size_limit");
}

}  // namespace

SystemOwners::SystemOwners(const Schema& schema)
    : is_of_totals_(has_total_capex(schema)),
      capex_(schema, "capex"),
      bill_(schema, "bill_before"),
      system_roofs_(schema, "system_roofs"),
      system_bill_(schema, "system_bill_before"),
      economic_roofs_(schema, "economic_roofs"),
      economic_capacity_(schema, "economic_capacity_kwp"),
      capacity_(schema, "capacity_kwp"),
      priced_roofs_{{schema, "roofs_ok"}, {schema, "roofs_repaired"}, {schema, "roofs_partial"}} {}

SystemOwners::Owner SystemOwners::mean_of(const Batch& batch, std::size_t row) const {
  const double capex = capex_.at(batch, row);
  const double bill = bill_.at(batch, row);
  if (!is_of_totals_ || !(capex > 0)) return {capex, bill};
  if (const double owners = system_roofs_.at(batch, row); owners > 0)
    return {capex / owners, system_bill_.at(batch, row) / owners};

  // Without that count, the economic roofs are the owners if they hold all of the capacity, as after `size`.
  double priced = 0;
  for (const NumberColumn& count : priced_roofs_) priced += value_or(count.at(batch, row), 0);
  const double owners = value_or(economic_roofs_.at(batch, row), priced);
  const bool has_other_owners = economic_capacity_.at(batch, row) < 0.999999 * capacity_.at(batch, row);
  if (owners == priced) return {capex / owners, bill / owners};
  if (owners == 0 || has_other_owners) return {missing, missing, true, true};
  return {capex / owners, missing, false, exists(bill)};
}

}  // namespace roofyield
