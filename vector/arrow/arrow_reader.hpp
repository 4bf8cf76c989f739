#pragma once

#include "vector/arrow/arrow_values.hpp"
#include "vector/reader.hpp"
#include "vector/table_geometry.hpp"

namespace roofyield {

/// Reads rows that come as Arrow's record batches: from GDAL, a Parquet file or a table in Python.
class ArrowReader : public Reader {
 public:
  Chunk next(std::size_t most_rows) final;
  double progress() const final;

 protected:
  /// The next record batch, or null at the end.
  virtual std::shared_ptr<const ArrowArray> fetch() = 0;

  const ArrowSchema* types_ = nullptr;
  /// The column of WKB. It is the last, or else has a field of the schema that is left null.
  std::optional<std::size_t> geometry_;
  std::optional<TableGeometry> table_geometry_;
  /// The number of the first row that `fetch` gave last, for a source that skips rows.
  std::optional<std::int64_t> first_fetched_;
  std::int64_t expected_rows_ = 0, rows_read_ = 0;

 private:
  void decode(const ArrowArray& array, std::size_t first, Batch& batch) const;

  std::shared_ptr<const ArrowArray> array_;
  std::size_t offset_ = 0;
};

}  // namespace roofyield
