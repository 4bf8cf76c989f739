#include "vector/parquet/parquet_reader.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/interrupt.hpp"
#include "geo/wkb.hpp"
#include "vector/arrow/arrow_values.hpp"
#include "vector/concat_reader.hpp"
#include "vector/gdal/arrow_columns.hpp"
#include "vector/parquet/parquet_format.hpp"
#include "vector/table_geometry.hpp"

namespace roofyield {
namespace {

void note_geometry_types(const std::vector<std::string>& names, Schema& schema) {
  for (const std::string& name : names) schema.has_z |= name.ends_with(" Z");
  if (names.size() != 1) return;
  const std::string flat_name = names[0].substr(0, names[0].find(' '));
  for (unsigned i = 0; i < wkb_type_names.size(); ++i) {
    if (wkb_type_names[i] == flat_name) schema.geometry_type = i + 1;
  }
}

class ParquetReader final : public Reader {
 public:
  ParquetReader(std::unique_ptr<ParquetSource> source, const std::string& layer_name, bool is_shard)
      : source_(std::move(source)), layout_(source_->describe(types_)) {
    for (std::size_t i = 0; i < layout_.arrow_types.size(); ++i) {
      if (i == layout_.geometry) {
        schema_.add_internal(std::string(geometry_place_column), Type::binary);
      } else {
        schema_.fields.push_back({types_.children[i]->name, column_type_of(*types_.children[i])});
      }
      schema_.fields.back().arrow_type = layout_.arrow_types[i];
    }
    schema_.layer_name = layer_name;
    schema_.crs = layout_.crs;
    schema_.record = layout_.records.at(0);
    for (const std::string& record : layout_.records) compare_record(record, schema_);
    note_geometry_types(layout_.geometry_types, schema_);
    if (!layout_.geometry) table_geometry_.emplace(schema_);
    if (is_shard) first_row_of_shard_ = layout_.first_row;
  }

  Chunk next(std::size_t most_rows) override {
    while (!array_ || offset_ == static_cast<std::size_t>(array_->length)) {
      if (!fetch()) return {};
    }
    std::size_t rows = std::min<std::size_t>(most_rows, array_->length - offset_);
    while (layout_.geometry && rows > 1 &&
           arrow_bytes(*array_->children[*layout_.geometry], 'z', offset_, rows) > chunk_bytes)
      rows /= 2;
    rows_read_ += rows;
    const std::size_t first = std::exchange(offset_, offset_ + rows);
    return {rows,
            [this, array = array_, first, number = array_first_row_ + static_cast<std::int64_t>(first)](Batch& batch) {
              decode(*array, first, batch);
              std::iota(batch.row_numbers.begin(), batch.row_numbers.end(), number);
            }};
  }

  double progress() const override {
    return layout_.rows > 0 ? static_cast<double>(rows_read_) / static_cast<double>(layout_.rows) : missing;
  }

 private:
  bool fetch() {
    throw_if_interrupted();
    array_ = std::make_shared<ArrowOwned<ArrowArray>>();
    offset_ = 0;
    const std::optional<std::int64_t> first_row = source_->next(*array_);
    array_first_row_ = first_row.value_or(0);
    return first_row.has_value();
  }

  void decode(const ArrowArray& array, std::size_t first, Batch& batch) const {
    for (std::size_t i = 0; i < layout_.arrow_types.size(); ++i) {
      Column& column = i == layout_.geometry ? batch.geometry : batch.columns[i];
      append_arrow_values(*types_.children[i], *array.children[i], first, batch.size(), column);
    }
    if (table_geometry_) table_geometry_->fill(batch);
    if (!layout_.geometry) return;
    for (std::size_t row = 0; row < batch.size(); ++row) batch.columns[*layout_.geometry].push_null();
  }

  std::unique_ptr<ParquetSource> source_;
  ArrowOwned<ArrowSchema> types_;
  ParquetLayout layout_;
  std::optional<TableGeometry> table_geometry_;
  std::shared_ptr<ArrowOwned<ArrowArray>> array_;
  std::int64_t array_first_row_ = 0;
  std::size_t offset_ = 0;
  std::size_t rows_read_ = 0;
};

}  // namespace

std::unique_ptr<Reader> open_parquet_reader(std::unique_ptr<ParquetSource> source, const std::string& layer_name,
                                            bool is_shard) {
  return std::make_unique<ParquetReader>(std::move(source), layer_name, is_shard);
}

}  // namespace roofyield
