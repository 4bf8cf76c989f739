#include "vector/arrow/arrow_reader.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace roofyield {

Chunk ArrowReader::next(std::size_t most_rows) {
  while (!array_ || offset_ == static_cast<std::size_t>(array_->length)) {
    array_ = fetch();
    offset_ = 0;
    if (!array_) return {};
  }
  std::size_t rows = std::min<std::size_t>(most_rows, array_->length - offset_);
  while (geometry_ && rows > 1 &&
         arrow_bytes(*types_->children[*geometry_], *array_->children[*geometry_], offset_, rows) > chunk_bytes)
    rows /= 2;
  rows_read_ += static_cast<std::int64_t>(rows);
  return {rows, [this, array = array_, first = std::exchange(offset_, offset_ + rows),
                 number = first_fetched_](Batch& batch) {
            decode(*array, first, batch);
            if (number) std::iota(batch.row_numbers.begin(), batch.row_numbers.end(), *number + first);
          }};
}

double ArrowReader::progress() const {
  return expected_rows_ > 0 ? static_cast<double>(rows_read_) / static_cast<double>(expected_rows_) : missing;
}

void ArrowReader::decode(const ArrowArray& array, std::size_t first, Batch& batch) const {
  for (std::size_t i = 0; std::cmp_less(i, types_->n_children); ++i) {
    Column& column = i == geometry_ ? batch.geometry : batch.columns[i];
    append_arrow_values(*types_->children[i], *array.children[i], first, batch.size(), column);
  }
  if (table_geometry_) table_geometry_->fill(batch);
  if (!geometry_ || *geometry_ == schema_.fields.size()) return;
  for (std::size_t row = 0; row < batch.size(); ++row) batch.columns[*geometry_].push_null();
}

}  // namespace roofyield
