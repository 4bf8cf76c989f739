#include "study/result_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "study/field_kinds.hpp"
#include "study/roof_columns.hpp"
#include "vector/column_names.hpp"

namespace roofyield {
bool needs_feed_in(const Settings& settings) {
  const bool may_be_feed_in = settings.parameters().tariff.exports.scheme == ExportScheme::feed_in ||
                              !settings.entry("tariff.export").column.empty();
  return may_be_feed_in && settings.is_set("tariff.export_escalation");
}

std::string monthly_energy_name(int month) { return fmt::format("energy_{:02}_kwh", month + 1); }

namespace {

using namespace field_kinds;

std::vector<Field> roof_fields() {
  std::vector<Field> fields;
  for (const RoofColumn& column : roof_columns()) fields.push_back(column.field);
  return fields;
}

/// What `aggregate` adds to a group.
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

      rate("yield_coverage", "fraction", recomputed(), "yield_cov"),
      rate("lcoe_coverage", "fraction", recomputed(), "lcoe_cov"),
      rate("capacity_p90_kwp", "kWp", recomputed(), "p90_kwp"),
      rate("capacity_p10_kwp", "kWp", recomputed(), "p10_kwp"),
      rate("energy_p10_kwh", "kWh/year", recomputed(), "p10_kwh"),
      rate("measured_share", "fraction", recomputed(), "measured"),
      rate("calibrated_share", "fraction", recomputed(), "calibrated"),
      rate("assumed_share", "fraction", recomputed(), "assumed"),
      rate("resource_error", "fraction", recomputed(), "res_error"),
  };
}

std::vector<Field> hotspot_fields() {
  return {
      label("customer_class", "cust_class"),
      label("export_scheme", "scheme"),
      rate("capital_to_expenditure", "months", no_total(), "cap_to_exp"),
      rate("capital_to_bill", "months", no_total(), "cap_to_bil"),
      label("adoption"),
      label("impact"),
  };
}

}  // namespace

const std::vector<Field>& result_fields() {
  static const std::vector<Field> fields = [] {
    std::vector<Field> list;
    for (const auto& [maker, own] : {std::pair(Maker::estimate, roof_fields()),
                                     {Maker::aggregate, group_fields()},
                                     {Maker::hotspots, hotspot_fields()}}) {
      for (const Field& field : own) list.emplace_back(field).made_by = maker;
    }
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
  for (const Field& field : result_fields()) {
    const auto column = schema.find(field.name);
    if (field.made_by != Maker::estimate || !column || schema.fields[*column].role != Role::attribute) continue;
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
  known.total = found->total;
  known.unit = found->unit;
  known.short_name = found->short_name;
  return known;
}

}  // namespace roofyield
