#include "core/batch.hpp"

#include <numeric>

namespace roofyield {

void Batch::reset(const Schema& schema, std::int64_t first_row, std::size_t rows) {
  columns.resize(schema.fields.size());
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i].reset(schema.fields[i].type, schema.fields[i].marks);
  geometry.reset(Type::binary);
  status.assign(rows, Status::ok);
  row_numbers.resize(rows);
  std::iota(row_numbers.begin(), row_numbers.end(), first_row);
}

void Batch::push_from(const Batch& other, std::size_t row) {
  for (std::size_t i = 0; i < std::min(columns.size(), other.columns.size()); ++i) {
    if (other.columns[i].size() > 0) columns[i].push_from(other.columns[i], row);
  }
  geometry.push_from(other.geometry, row);
  status.push_back(other.status[row]);
  row_numbers.push_back(other.row_numbers[row]);
}

void Batch::keep(std::span<const std::size_t> rows) {
  if (rows.size() == size()) return;
  for (Column& column : columns) {
    if (column.size() > 0) column.keep(rows);
  }
  geometry.keep(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    status[i] = status[rows[i]];
    row_numbers[i] = row_numbers[rows[i]];
  }
  status.resize(rows.size());
  row_numbers.resize(rows.size());
}

}  // namespace roofyield
