#pragma once

#include <optional>
#include <string>

#include "core/batch.hpp"

namespace roofyield {

/// A column as numbers, whatever its type; all missing when there is no such column.
class NumberColumn {
 public:
  NumberColumn() = default;
  NumberColumn(const Schema& schema, std::string_view name) : index_(schema.find(name)), name_(name) {}

  explicit operator bool() const { return index_.has_value(); }
  /// Text that is no number is a DataError, since a total without it would be wrong.
  double at(const Batch& batch, std::size_t row) const;

 private:
  std::optional<std::size_t> index_;
  std::string name_;
};

}  // namespace roofyield
