#include "totals/number_column.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield {

double NumberColumn::at(const Batch& batch, std::size_t row) const {
  if (!index_) return missing;
  const Column& column = batch.columns[*index_];
  if (column.type() == Type::real) return std::isinf(column.real(row)) ? missing : column.real(row);
  const auto number = column.to_number(row);
  if (!number) {
    throw DataError("feature {}: {} in the column {} {}", batch.row_numbers[row] + 1, quote(column.bytes(row)),
                    quote(name_), why_no_number(column.bytes(row)));
  }
  return *number;
}

}  // namespace roofyield
