#include "study/result_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "vector/column_names.hpp"

namespace roofyield {
namespace {

Field amount(std::string name, std::string unit, std::string short_name = "") {
  return {.name = std::move(name),
          .measure = Measure::amount,
          .unit = std::move(unit),
          .short_name = std::move(short_name)};
}

Field count(std::string name, std::string short_name = "") {
  return {
      .name = std::move(name), .type = Type::int64, .measure = Measure::amount, .short_name = std::move(short_name)};
}

Field rate(std::string name, std::string unit, std::string weighted_by, std::string short_name = "") {
  return {.name = std::move(name),
          .unit = std::move(unit),
          .short_name = std::move(short_name),
          .weighted_by = std::move(weighted_by)};
}

Field label(std::string name, std::string short_name = "") {
  return {.name = std::move(name), .type = Type::text, .short_name = std::move(short_name)};
}

}  // namespace

std::string monthly_energy_name(int month) { return fmt::format("energy_{:02}_kwh", month + 1); }

namespace {

/// What `estimate` and `size` add to a roof.
std::vector<Field> roof_fields() {
  std::vector<Field> list{
      amount("area_m2", "m2"),
      amount("usable_m2", "m2"),
      amount("capacity_kwp", "kWp", "kwp"),
      rate("tilt_deg", "degrees", "capacity_kwp"),
      rate("azimuth_deg", "degrees", "", "azimuth"),
      rate("poa_kwh_m2", "kWh/m2/year", "capacity_kwp"),
      rate("yield_kwh_kwp", "kWh/kWp/year", "capacity_kwp", "kwh_kwp"),
      amount("energy_kwh", "kWh/year"),
      amount("energy_p90_kwh", "kWh/year", "p90_kwh"),
      label("method"),
      label("roof_method", "roof_meth"),
      rate("shade_loss", "fraction", "capacity_kwp"),
      rate("overlap_share", "fraction", "", "overlap"),

      amount("capex", "money"),
      amount("savings_year1", "money/year", "savings_y1"),
      amount("npv", "money"),
      rate("irr", "fraction", ""),
      rate("payback_years", "years", "", "payback_y"),
      rate("lcoe", "money/kWh", "energy_kwh"),
      rate("lcoe_nominal", "money/kWh", "energy_kwh", "lcoe_nom"),
      rate("roi", "fraction", ""),
      rate("return_multiple", "", "", "multiple"),
      amount("battery_kwh", "kWh", "batt_kwh"),
      amount("load_kwh", "kWh/year"),
      amount("bill_before", "money/year", "bill"),
      rate("self_consumption", "fraction", "energy_kwh", "self_cons"),
      rate("self_sufficiency", "fraction", "load_kwh", "self_suff"),
      rate("pv_to_load", "fraction", "load_kwh"),
      amount("roof_kwp", "kWp"),
      label("size_limit"),
      label("inverters"),
      amount("curtailed_kwh", "kWh/year", "curtailed"),
      amount("imported_kwh", "kWh/year", "imported"),
      amount("exported_kwh", "kWh/year", "exported"),
      amount("grid_charged_kwh", "kWh/year", "grid_chg"),
      rate("curtailment_rate", "fraction", "energy_kwh", "curt_rate"),
      // Peaks come at different hours, so they have no total.
      rate("peak_load_kw", "kW", "", "peak_kw"),
      label("roof_source", "roof_src"),
      rate("roof_fit", "fraction", ""),
      rate("terrain_loss", "fraction", "capacity_kwp", "terr_loss"),
      label("roof_flag"),
      rate("relative_yield", "fraction", "", "rel_yield"),
      rate("calibration_class", "", "", "cal_class"),
      rate("shared_error", "fraction", "", "shared_err"),
      rate("own_error", "fraction", ""),
      rate("capacity_shared_error", "fraction", "", "kwp_shared"),
      rate("capacity_own_error", "fraction", "", "kwp_own"),
  };
  for (int month = 0; month < 12; ++month)
    list.push_back(amount(monthly_energy_name(month), "kWh", fmt::format("kwh_{:02}", month + 1)));
  return list;
}

/// What `aggregate` and `hotspots` add to a group.
std::vector<Field> group_fields() {
  return {
      count("roofs"),
      count("roofs_ok"),
      count("roofs_repaired", "n_repaired"),
      count("roofs_partial", "n_partial"),
      count("roofs_no_data", "n_no_data"),
      count("roofs_no_geometry", "n_no_geom"),
      count("roofs_invalid", "n_invalid"),
      count("economic_roofs", "econ_roofs"),
      amount("economic_capacity_kwp", "kWp", "econ_kwp"),
      amount("economic_energy_kwh", "kWh/year", "econ_kwh"),
      count("system_roofs", "sys_roofs"),
      amount("system_bill_before", "money/year", "sys_bill"),

      rate("yield_coverage", "fraction", "", "yield_cov"),
      rate("lcoe_coverage", "fraction", "", "lcoe_cov"),
      rate("capacity_p90_kwp", "kWp", "", "p90_kwp"),
      rate("capacity_p10_kwp", "kWp", "", "p10_kwp"),
      rate("energy_p10_kwh", "kWh/year", "", "p10_kwh"),
      rate("measured_share", "fraction", "", "measured"),
      rate("calibrated_share", "fraction", "", "calibrated"),
      rate("assumed_share", "fraction", "", "assumed"),
      rate("resource_error", "fraction", "", "res_error"),
      label("customer_class", "cust_class"),
      label("export_scheme", "scheme"),
      rate("capital_to_expenditure", "months", "", "cap_to_exp"),
      rate("capital_to_bill", "months", "", "cap_to_bil"),
      label("adoption"),
      label("impact"),
  };
}

}  // namespace

const std::vector<Field>& result_fields() {
  static const std::vector<Field> fields = [] {
    std::vector<Field> list = roof_fields();
    std::ranges::copy(group_fields(), std::back_inserter(list));
    return list;
  }();
  return fields;
}

const Field& result_field(std::string_view name) {
  const auto found = std::ranges::find(result_fields(), name, &Field::name);
  if (found == result_fields().end()) throw std::logic_error(fmt::format("{} is not a declared result", name));
  return *found;
}

std::size_t add_result(Schema& schema, std::string_view name) { return schema.add_result(result_field(name)); }

bool is_result_name(std::string_view name) { return std::ranges::count(result_fields(), name, &Field::name) > 0; }

bool holds_totals(const Schema& schema) { return schema.find("roofs") && schema.find("roofs_ok"); }

void set_aside_stale_results(Schema& schema, std::span<const std::size_t> joined_results) {
  for (const Field& field : roof_fields()) {
    const auto column = schema.find(field.name);
    if (!column || schema.fields[*column].role != Role::attribute) continue;
    if (schema.is_from_a_run || std::ranges::count(joined_results, *column) > 0) schema.set_aside(*column);
  }
}

namespace {

/// A result's name in a Shapefile in which a user's column has its short name.
std::string cut_name(const Field& result) { return result.name.substr(0, shapefile_name_bytes); }

/// The user's own columns come before this one. It is 0 where the results do not start as a run leaves them.
std::size_t first_result_of(const Schema& schema) {
  // Every estimate has these. If one of them has been moved to the front, any result may have been.
  const auto has_moved_before = [&](std::size_t first) {
    return std::ranges::any_of(
        std::array{"capacity_kwp", "yield_kwh_kwp", "savings_year1", "payback_years"}, [&](const char* name) {
          const Field& result = result_field(name);
          return schema.find(result.short_name).value_or(first) < first && !schema.find(cut_name(result));
        });
  };
  for (const auto& [first, second] : {std::pair("roofs", "roofs_ok"), {"area_m2", "usable_m2"}}) {
    const std::optional<std::size_t> column = schema.find(first);
    if (column && schema.find(second) == *column + 1) return has_moved_before(*column) ? 0 : *column;
  }
  return 0;
}

}  // namespace

void restore_long_names(Schema& schema) {
  const std::size_t first_result = first_result_of(schema);
  for (const Field& result : result_fields()) {
    std::optional<std::size_t> column = schema.find(result.short_name);
    if (!column || schema.find(result.name)) continue;
    if (*column < first_result) column = schema.find(cut_name(result));
    if (column && *column >= first_result) schema.fields[*column].name = result.name;
  }
}

std::vector<std::size_t> add_results(Schema& schema, std::initializer_list<std::string_view> names) {
  std::vector<std::size_t> columns;
  for (const std::string_view name : names) columns.push_back(add_result(schema, name));
  return columns;
}

Field described(const Field& field) {
  const auto found = std::ranges::find(result_fields(), field.name, &Field::name);
  if (field.role == Role::result || found == result_fields().end()) return field;
  Field known = field;
  known.measure = found->measure;
  known.unit = found->unit;
  known.weighted_by = found->weighted_by;
  known.short_name = found->short_name;
  return known;
}

}  // namespace roofyield
