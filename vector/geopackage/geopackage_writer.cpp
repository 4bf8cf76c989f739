#include <algorithm>

#include "core/staged_output.hpp"
#include "geo/gdal_support.hpp"
#include "geo/wkb.hpp"
#include "vector/format.hpp"
#include "vector/geopackage/feature_table.hpp"
#include "vector/iso_time.hpp"
#include "vector/sqlite/rtree_loader.hpp"

namespace roofyield {
namespace {

/// A GeoPackage's timestamps always have milliseconds, and nothing finer.
std::string with_milliseconds(std::string_view text) {
  std::optional<IsoTime> time = parse_iso_time(text);
  if (!time) return std::string(text);
  time->type = Type::datetime;
  time->fraction.resize(3, '0');
  if (time->zone.ends_with("00:00")) time->zone = "Z";
  return to_text(*time);
}

Column stored_form(const Column& column) {
  if (column.type() != Type::datetime) return column;
  Column stamps(Type::text);
  for (std::size_t row = 0; row < column.size(); ++row) stamps.push_bytes_or_null(with_milliseconds(column.bytes(row)));
  return stamps;
}

void bind_cell(sqlite::Statement& statement, int parameter, const Column& column, std::size_t row) {
  if (column.is_null(row)) {
    statement.bind_null(parameter);
  } else if (is_real(column.type())) {
    statement.bind_real(parameter, column.real(row));
  } else if (is_integer(column.type())) {
    statement.bind_integer(parameter, column.integer(row));
  } else if (column.type() == Type::binary) {
    statement.bind_blob(parameter, column.bytes(row));
  } else {
    statement.bind_text(parameter, column.bytes(row));
  }
}

sqlite::Database create_empty(const WriteOptions& options, const Schema& schema) {
  open_gdal_writer(options, schema)->close();
  return sqlite::Database(options.path);
}

class GeoPackageWriter final : public Writer {
 public:
  GeoPackageWriter(const WriteOptions& options, const Schema& schema)
      : database_(create_empty(options, schema)), table_(database_), attributes_(schema.written()) {
    const auto key = std::ranges::find(schema.fields, Role::primary_key, &Field::role);
    if (key != schema.fields.end()) {
      key_ = key - schema.fields.begin();
      std::erase(attributes_, *key_);
    }
    const int columns = 1 + (table_.has_geometry() ? 1 : 0) + static_cast<int>(attributes_.size());
    insert_.emplace(database_, table_.name(), columns);
    if (const auto index = table_.spatial_index()) index_.emplace(database_, *index);
  }

  Encoder encoder() override {
    return [this](const Batch& batch) -> Commit {
      const auto rows = std::make_shared<Rows>();
      rows->count = batch.size();
      if (key_) rows->keys = batch.columns[*key_];
      if (table_.has_geometry()) encode_geometry(batch, *rows);
      for (const std::size_t column : attributes_) rows->columns.push_back(stored_form(batch.columns[column]));
      return [this, rows] { insert(*rows); };
    };
  }

  void close() override {
    if (index_) index_->finish();
    table_.finish(rows_written_, extent_, kinds_);
    database_.execute("COMMIT");
  }

 private:
  /// A batch as the table holds it.
  struct Rows {
    std::size_t count = 0;
    Column keys;
    std::vector<Column> columns;  ///< The geometry, if there is any, and then the attributes.
    std::vector<Box> boxes;
    GeometryKinds kinds;
  };

  void encode_geometry(const Batch& batch, Rows& rows) const {
    const GdalErrors errors;
    Column& blobs = rows.columns.emplace_back(Type::binary);
    rows.boxes.resize(batch.size());
    std::string blob;
    for (std::size_t row = 0; row < batch.size(); ++row) {
      blob.clear();
      try {
        if (!batch.geometry.is_null(row))
          rows.boxes[row] = append_geometry_blob(blob, batch.geometry.bytes(row), table_.srs_id(), rows.kinds);
      } catch (const BadGeometry&) {  // Its status says so.
        blob.clear();
      }
      blobs.push_bytes_or_null(blob);
    }
  }

  std::int64_t key_of(const Rows& rows, std::size_t row) const {
    return key_ ? rows.keys.integer(row) : rows_written_ + static_cast<std::int64_t>(row) + 1;
  }

  void insert(const Rows& rows) {
    insert_->insert(rows.count, [&](sqlite::Statement& statement, int parameter, std::size_t row) {
      statement.bind_integer(parameter++, key_of(rows, row));
      for (const Column& column : rows.columns) bind_cell(statement, parameter++, column, row);
    });
    for (std::size_t row = 0; row < rows.boxes.size(); ++row) {
      if (rows.boxes[row].empty()) continue;
      extent_.add(rows.boxes[row]);
      if (index_) index_->add(key_of(rows, row), rows.boxes[row]);
    }
    kinds_.add(rows.kinds);
    rows_written_ += static_cast<std::int64_t>(rows.count);
  }

  sqlite::Database database_;
  FeatureTable table_;
  std::vector<std::size_t> attributes_;
  std::optional<std::size_t> key_;
  std::optional<sqlite::BulkInsert> insert_;
  std::optional<sqlite::RtreeLoader> index_;
  std::int64_t rows_written_ = 0;
  Box extent_;
  GeometryKinds kinds_;
};

}  // namespace

std::unique_ptr<Writer> write_geopackage(const WriteOptions& options, const Schema& schema) {
  const bool is_plain = has_only(options, {"SPATIAL_INDEX=", "GEOMETRY_NAME=", "IDENTIFIER=", "DESCRIPTION="});
  if (!is_plain || is_stream(options.path) || options.path.starts_with("/vsi") || options.path.ends_with(".zip"))
    return nullptr;
  return std::make_unique<GeoPackageWriter>(options, schema);
}

}  // namespace roofyield
