#pragma once

#include <string_view>
#include <vector>

#include "core/batch.hpp"

namespace roofyield {

/// Recognises the rows of a roof table that a person added for other people: totals, and units under the header.
class TableNotes {
 public:
  explicit TableNotes(const Schema& schema);

  /// "totals", "units", or empty for a roof.
  std::string_view kind_of(const Batch& batch, std::size_t row) const;

 private:
  bool holds_totals(const Batch& batch, std::size_t row) const;
  bool holds_units(const Batch& batch, std::size_t row) const;

  std::vector<std::size_t> columns_;  ///< None for an input with geometry, in which such rows have no place.
};

}  // namespace roofyield
