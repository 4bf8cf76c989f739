#include "totals/screening.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/log.hpp"
#include "totals/case_columns.hpp"

namespace roofyield {
namespace {

/// What the best size would do to the utility's revenue.
std::string_view utility_impact(double pv_to_load) {
  if (!exists(pv_to_load)) return {};
  return pv_to_load > 0.6 ? "high" : pv_to_load >= 0.4 ? "moderate" : "low";
}

/// `months` is the system's cost in months of a customer's spending or bill.
std::string_view adoption(double months, double early_months) {
  if (!exists(months)) return {};
  // Zones of like roofs differ by the rounding of their sums, which must not put them on two sides of their median.
  return months <= early_months * (1 + 1e-9) ? "early" : "late";
}

/// Of the values that exist.
double median_of(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !exists(value); });
  std::ranges::sort(values);
  return values.empty() ? missing : (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// What a system costs its owner, and that owner's bill.
struct Owner {
  double capex, yearly_bill;
  /// Totals from before release 0.3 do not always show these. They are then missing.
  bool is_unknown_capex = false, is_unknown_bill = false;
};

/// A row of totals gives the means over its roofs that have a system: the others pay nothing, and would make it look
/// cheap.
Owner mean_owner(const Schema& schema, const Batch& rows, std::size_t row, const Owner& sums) {
  const auto value_of = [&](const char* name) { return NumberColumn(schema, name).at(rows, row); };
  if (const double owners = value_of("system_roofs"); owners > 0)
    return {sums.capex / owners, value_of("system_bill_before") / owners};

  // Without that count, the economic roofs are the owners if they hold all of the capacity, as after `size`.
  double priced = 0;
  for (const char* count : {"roofs_ok", "roofs_repaired", "roofs_partial"}) priced += value_or(value_of(count), 0);
  const double owners = value_or(value_of("economic_roofs"), priced);
  const bool has_other_owners = value_of("economic_capacity_kwp") < 0.999999 * value_of("capacity_kwp");
  if (owners == priced) return {sums.capex / owners, sums.yearly_bill / owners};
  if (owners == 0 || has_other_owners) return {missing, missing, true, true};
  return {sums.capex / owners, missing, false, exists(sums.yearly_bill)};
}

}  // namespace

AdoptionRules take_adoption_rules(Json& record, const Settings& settings) {
  AdoptionRules rules;
  if (!member_at(record, "/settings").is_object()) return rules;
  const std::string by_bill = "hotspots.adoption_by_bill";
  std::vector<std::string> replaced{"hotspots.early_months"};
  if (const Settings::Entry& entry = settings.entry(by_bill); entry.by_user || entry.by_preset) {
    replaced.push_back(by_bill);
  } else {
    Json cases = settings_by_case(record);
    cases[""] = record["settings"];
    for (const auto& item : cases.items()) rules[item.key()] = text_at(item.value(), "/" + by_bill) == "yes";
  }
  const Json own = settings.to_json();
  for (const std::string& key : replaced) {
    record["settings"][key] = own[key];
    if (!record.contains("cases")) continue;
    for (Json& item : record["cases"]) {
      if (member_at(item, "/settings").is_object()) item["settings"].erase(key);
    }
  }
  return rules;
}

std::vector<Column> Screening::classify(const Schema& schema, const Batch& rows) const {
  const std::size_t capex_column = schema.require("capex", "hotspots");
  const bool of_totals = schema.fields[capex_column].made_by == Maker::aggregate;
  const NumberColumn capex(schema, "capex");
  const NumberColumn modelled_bill(schema, "bill_before");
  const NumberColumn pv_to_load(schema, "pv_to_load");
  Column to_wealth(Type::real);
  Column to_bill(Type::real);
  Tally unknown_owners;
  std::vector<double> months;
  std::map<std::string, std::vector<double>> months_by_case;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    Owner owner{capex.at(rows, row), modelled_bill.at(rows, row)};
    if (of_totals && owner.capex > 0) owner = mean_owner(schema, rows, row, owner);
    to_wealth.push_real(months_to_pay(owner.capex, wealth.at(rows, row)));
    to_bill.push_real(months_to_pay(owner.capex, bill ? bill.at(rows, row) : owner.yearly_bill / 12));
    if (owner.is_unknown_capex || (owner.is_unknown_bill && !bill)) unknown_owners.add(rows.row_numbers[row]);
    const std::string name = cases.name_of(rows, row);
    const Column& judged = !wealth || by_bill.at(by_bill.contains(name) ? name : "") ? to_bill : to_wealth;
    // Where no system is worth having, nobody adopts, early or late.
    months.push_back(owner.capex > 0 ? judged.real(row) : missing);
    months_by_case[name].push_back(months.back());
  }
  unknown_owners.report(
      "the totals lack system_roofs and system_bill_before, so the months that depend on which roofs have a system "
      "are null; aggregate the roofs again");

  std::map<std::string, double> early_limits;
  for (const auto& [name, all] : months_by_case) early_limits[name] = value_or(early_months, median_of(all));
  Column adoptions(Type::text);
  Column impacts(Type::text);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    adoptions.push_bytes_or_null(adoption(months[row], early_limits[cases.name_of(rows, row)]));
    impacts.push_bytes_or_null(utility_impact(pv_to_load.at(rows, row)));
  }
  return {to_wealth, to_bill, adoptions, impacts};
}

}  // namespace roofyield
