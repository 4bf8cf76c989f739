#include "apps/python/arrow_rows.hpp"

#include <cstring>

#include "core/error.hpp"
#include "pipeline/engine/destination.hpp"
#include "pipeline/engine/stage.hpp"
#include "study/result_fields.hpp"
#include "vector/arrow/arrow_values.hpp"
#include "vector/column_names.hpp"
#include "vector/gdal/arrow_columns.hpp"
#include "vector/parquet/parquet_writer.hpp"
#include "vector/table_geometry.hpp"

namespace roofyield::python {
namespace {

Type type_of(char format) {
  switch (format) {
    case 'b': return Type::boolean;
    case 'l':
    case 'I': return Type::int64;
    case 'f': return Type::real32;
    case 'g': return Type::real;
    case '+':
    case 'u':
    case 'U': return Type::text;
    case 'z':
    case 'Z': return Type::binary;
    default: return Type::int32;
  }
}

bool is_nested(const ArrowSchema& type) { return type.format[0] == '+'; }

/// Nested values become the JSON that they become in Parquet, but as plain text, which every output writes as text.
void append_values(const ArrowSchema& type, const ArrowArray& array, std::size_t first, std::size_t count,
                   Column& column) {
  if (!is_nested(type)) return append_arrow(array, type.format[0], first, count, column);
  Column json(Type::json);
  append_arrow_values(type, array, first, count, json);
  for (std::size_t row = 0; row < count; ++row) {
    if (json.is_null(row)) {
      column.push_null();
    } else {
      column.push_bytes(json.bytes(row));
    }
  }
}

class TableReader final : public Reader {
 public:
  explicit TableReader(const ArrowInput& input) : input_(input) {
    for (const ArrowSchema* child : std::span(input.schema.children, input.schema.n_children)) {
      if (!is_plain_arrow_format(child->format) && !is_nested(*child))
        throw DataError("the column {} has a type that cannot be read", child->name);
      schema_.fields.push_back({child->name, type_of(child->format[0])});
    }
    schema_.layer_name = "roofs";
    schema_.record = input.record;
    schema_.has_geometry = input.has_geometry;
    if (input.has_geometry) {
      schema_.fields.pop_back();
    } else {
      from_columns_.emplace(schema_);
    }
  }

  Chunk next(std::size_t most_rows) override {
    for (; index_ < input_.batches.size(); ++index_, offset_ = 0) {
      const ArrowArray* array = &input_.batches[index_];
      const std::size_t rows = std::min<std::size_t>(most_rows, array->length - offset_);
      if (rows == 0) continue;
      return {rows, [this, array, rows, first = std::exchange(offset_, offset_ + rows)](Batch& batch) {
                const std::size_t own = static_cast<std::size_t>(array->n_children) - (input_.has_geometry ? 1 : 0);
                for (std::size_t i = 0; i < static_cast<std::size_t>(array->n_children); ++i)
                  append_values(*input_.schema.children[i], *array->children[i], first, rows,
                                i < own ? batch.columns[i] : batch.geometry);
                if (from_columns_) from_columns_->fill(batch);
              }};
    }
    return {};
  }

  double progress() const override { return missing; }

 private:
  const ArrowInput& input_;
  std::optional<TableGeometry> from_columns_;
  std::size_t index_ = 0, offset_ = 0;
};

ArrowOutput::Chunk chunk_of(const Column& column) {
  const Type type = column.type();
  ArrowOutput::Chunk chunk{column.size()};
  auto& [validity, values, bytes] = chunk.buffers;
  validity.resize(chunk.rows / 8 + 1);
  values.resize(type == Type::boolean ? validity.size() : 8 * (chunk.rows + 1));
  const auto set_bit = [](std::string& bits, std::size_t at) {
    bits[at / 8] = static_cast<char>(bits[at / 8] | 1 << at % 8);
  };
  const auto put = [&chunk](std::size_t at, auto value) { std::memcpy(&chunk.buffers[1][8 * at], &value, 8); };
  for (std::size_t row = 0; row < chunk.rows; ++row) {
    if (!column.is_null(row)) set_bit(validity, row);
    if (is_real(type)) {
      put(row, column.real(row));
    } else if (type == Type::boolean) {
      if (column.integer(row) != 0) set_bit(values, row);
    } else if (is_integer(type)) {
      put(row, column.integer(row));
    } else {
      bytes += column.bytes(row);
      put(row + 1, static_cast<std::int64_t>(bytes.size()));
    }
  }
  return chunk;
}

class KeepStage final : public Stage {
 public:
  KeepStage(Plan& plan, ArrowOutput& output, bool results_only)
      : output_(output), status_(plan.schema.find(status_column)) {
    const std::vector<std::size_t> written = plan.schema.written();
    const std::vector<std::string> names = distinct_names(plan.schema);
    for (std::size_t i = 0; i < written.size(); ++i) {
      const Field& field = plan.schema.fields[written[i]];
      if (results_only && field.role != Role::result) continue;
      kept_.push_back(written[i]);
      output.columns.push_back({names[i], plain_arrow_type(field.type)});
    }
    output.has_geometry = plan.schema.has_geometry && !results_only;
    if (output.has_geometry)
      output.columns.push_back({plan.schema.unused_name("geometry"), plain_arrow_type(Type::binary)});
    output.crs_json = projjson_of(plan.crs);
    output.record = provenance_of(plan).json;
  }

  Step step(Work& /*work*/) override {
    return [this](Work& work) {
      Column statuses(Type::text);
      for (const Status status : work.batch.status) statuses.push_bytes(name_of(status));
      const auto chunks = std::make_shared<std::vector<ArrowOutput::Chunk>>();
      for (const std::size_t column : kept_)
        chunks->push_back(chunk_of(column == status_ ? statuses : work.batch.columns[column]));
      if (output_.has_geometry) chunks->push_back(chunk_of(work.batch.geometry));
      work.commits.emplace_back([this, chunks] {
        for (std::size_t i = 0; i < chunks->size(); ++i) output_.columns[i].chunks.push_back(std::move((*chunks)[i]));
      });
    };
  }

 private:
  ArrowOutput& output_;
  std::optional<std::size_t> status_;
  std::vector<std::size_t> kept_;
};

}  // namespace

ArrowInput::~ArrowInput() {
  if (schema.release != nullptr) schema.release(&schema);
  for (ArrowArray& batch : batches) {
    if (batch.release != nullptr) batch.release(&batch);
  }
}

std::unique_ptr<Reader> ArrowInput::open() const { return std::make_unique<TableReader>(*this); }

CustomSpec ArrowOutput::step(bool results_only) {
  return {[this, results_only](Plan& plan) { plan.add<KeepStage>(*this, results_only); }};
}

}  // namespace roofyield::python
