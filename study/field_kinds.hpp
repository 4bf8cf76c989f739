#pragma once

#include "core/schema.hpp"

/// The words in which result columns are declared.
namespace roofyield::field_kinds {

inline Field amount(std::string name, std::string unit, std::string short_name = "") {
  return {.name = std::move(name),
          .total = {Total::Rule::sum},
          .unit = std::move(unit),
          .short_name = std::move(short_name)};
}

/// An amount whose total is unknown if a row that has the `whole` lacks it.
inline Field part_of(std::string whole, Field part) {
  part.total.known_with = std::move(whole);
  return part;
}

inline Field count(std::string name, std::string short_name = "") {
  return {
      .name = std::move(name), .type = Type::int64, .total = {Total::Rule::sum}, .short_name = std::move(short_name)};
}

inline Field rate(std::string name, std::string unit, Total total, std::string short_name = "") {
  return {
      .name = std::move(name), .total = std::move(total), .unit = std::move(unit), .short_name = std::move(short_name)};
}

inline Total no_total() { return {}; }
inline Total recomputed() { return {Total::Rule::recomputed}; }
inline Total mean_by(std::string weight) { return {Total::Rule::mean, std::move(weight)}; }
/// Over the capacity that has a yield.
inline Total mean_by_capacity() { return {Total::Rule::mean, "capacity_kwp", "", "yield_kwh_kwp", "yield_coverage"}; }
/// Over the energy that has a cost, which curtailed energy has not.
inline Total mean_by_delivered_energy() {
  return {Total::Rule::mean, "energy_kwh", "curtailed_kwh", "lcoe", "lcoe_coverage"};
}

inline Field label(std::string name, std::string short_name = "") {
  return {.name = std::move(name), .type = Type::text, .short_name = std::move(short_name)};
}

}  // namespace roofyield::field_kinds
