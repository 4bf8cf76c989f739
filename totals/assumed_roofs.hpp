#pragma once

#include <optional>

#include "study/result_fields.hpp"
#include "totals/number_column.hpp"

namespace roofyield {

/// Tells whether results rest on the assumed form of a roof, as those of measured roofs and given capacities do not.
class AssumedRoofs {
 public:
  /// `has_areas` is true if roof.area_m2 is set: a share is then assumed in place of a layout.
  AssumedRoofs(const Schema& schema, bool has_areas)
      : assumed_method_(has_areas ? "share" : "layout"),
        method_(schema.find("roof_method")),
        source_(schema.find("roof_source")),
        share_(schema, holds_totals(schema) ? "assumed_share" : "") {}

  bool has_any(const Batch& batch) const {
    for (std::size_t row = 0; row < batch.size(); ++row) {
      const bool has_rule = may_be(method_, assumed_method_, batch, row);
      if (share_ ? share_.at(batch, row) > 0 : has_rule && may_be(source_, "assumed", batch, row)) return true;
    }
    return false;
  }

 private:
  static bool may_be(std::optional<std::size_t> column, std::string_view label, const Batch& batch, std::size_t row) {
    return !column || batch.columns[*column].type() != Type::text || batch.columns[*column].bytes(row) == label;
  }

  std::string_view assumed_method_;
  std::optional<std::size_t> method_, source_;
  NumberColumn share_;  ///< In a table of totals.
};

}  // namespace roofyield
