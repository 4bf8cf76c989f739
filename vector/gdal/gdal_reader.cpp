#include "vector/gdal/gdal_reader.hpp"

#include <gdal_priv.h>
#include <ogr_recordbatch.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "geo/ogr_geometry.hpp"
#include "vector/arrow/arrow_values.hpp"
#include "vector/gdal/arrow_columns.hpp"
#include "vector/gdal/gdal_layer.hpp"
#include "vector/gdal/ogr_fields.hpp"
#include "vector/sqlite/database.hpp"
#include "vector/table_geometry.hpp"

namespace roofyield {
namespace {

class GdalReader : public Reader {
 public:
  double progress() const override {
    return input_.expected_rows > 0 ? static_cast<double>(rows_read_) / static_cast<double>(input_.expected_rows)
                                    : missing;
  }

 protected:
  explicit GdalReader(GdalLayer input) : input_(std::move(input)) { schema_ = input_.schema; }

  [[noreturn]] void fail(std::string_view reason) const {
    throw DataError("cannot read {} after {}: {}. It is damaged or truncated; get it again", input_.source.name,
                    counted(rows_read_, "feature"), reason);
  }

  /// Shapefiles are left out because their count includes deleted rows.
  void check_all_read() const {
    if (rows_read_ < input_.expected_rows && (input_.driver == "GPKG" || input_.driver == "FlatGeobuf")) {
      fail(fmt::format("the file declares that it holds {}", grouped(static_cast<double>(input_.expected_rows))));
    }
  }

  GdalLayer input_;
  std::int64_t rows_read_ = 0;
};

class FeatureReader final : public GdalReader {
 public:
  FeatureReader(GdalLayer input, std::optional<std::int64_t> first_row) : GdalReader(std::move(input)) {
    first_row_of_shard_ = first_row;
    if (!schema_.has_geometry) table_geometry_.emplace(schema_);
  }

  Chunk next(std::size_t most_rows) override {
    const auto rows = std::make_shared<Batch>();
    rows->reset(schema_, 0, 0);
    GdalErrors errors;
    for (std::size_t bytes = 0; !ended_ && rows->size() < most_rows && bytes < chunk_bytes;) {
      const OGRFeatureUniquePtr feature(input_.layer->GetNextFeature());
      if (errors.failed() && (!feature || !is_about_one_geometry(errors.reason()))) fail(errors.reason());
      ended_ = !feature;
      if (ended_) {
        check_all_read();
        break;
      }
      rows->status.push_back(errors.failed() && feature->GetGeometryRef() == nullptr ? Status::invalid : Status::ok);
      errors.forget();
      bytes += append(*feature, *rows);
      ++rows_read_;
    }
    return {rows->size(), [this, copy = chunk_of(rows).decode](Batch& batch) {
              copy(batch);
              if (table_geometry_) table_geometry_->fill(batch);
            }};
  }

 private:
  static bool is_about_one_geometry(const std::string& message) {
    return std::ranges::any_of(
        std::array{"IllegalArgumentException", "TopologyException", "Corrupted .shp file", "Unable to read geometry"},
        [&](const char* sign) { return message.find(sign) != std::string::npos; });
  }

  std::size_t append(const OGRFeature& feature, Batch& rows) const {
    auto column = rows.columns.begin();
    if (input_.has_key) (column++)->push_integer(feature.GetFID());
    for (int i = 0; column != rows.columns.end(); ++i) push_from_ogr(feature, i, *column++);
    const OGRGeometry* geometry = feature.GetGeometryRef();
    const std::string wkb = geometry != nullptr ? to_wkb(*geometry) : std::string();
    wkb.empty() ? rows.geometry.push_null() : rows.geometry.push_bytes(wkb);
    return wkb.size();
  }

  std::optional<TableGeometry> table_geometry_;
  bool ended_ = false;
};

class ArrowReader final : public GdalReader {
 public:
  /// GDAL 3.6 drops time zones in Arrow streams, and passes each column as an argument of one SQLite function.
  static bool suits(const GdalLayer& input) {
    return input.driver == "GPKG" && !input.filtered && input.has_key && input.schema.has_geometry &&
           input.expected_rows > 0 && input.schema.fields.size() < 100 &&
           std::ranges::all_of(input.schema.fields, [](const Field& field) {
             return field.type >= Type::int32 && field.type <= Type::text;
           });
  }

  explicit ArrowReader(GdalLayer input) : GdalReader(std::move(input)) {
    const GdalErrors errors;
    const std::array<const char*, 2> options{"MAX_FEATURES_IN_BATCH=4096", nullptr};
    ArrowOwned<ArrowSchema> arrow_schema;
    if (!input_.layer->GetArrowStream(&stream_, options.data()) || stream_.get_schema(&stream_, &arrow_schema) != 0) {
      fail(errors.reason());
    }
    for (const ArrowSchema* child : std::span(arrow_schema.children, arrow_schema.n_children)) {
      if (!is_plain_arrow_format(child->format)) fail(fmt::format("the column {} has an unexpected type", child->name));
      formats_ += child->format[0];
    }
    if (formats_.size() != schema_.fields.size() + 1) fail("its columns do not match its schema");
  }

  Chunk next(std::size_t most_rows) override {
    if (!array_ || offset_ == static_cast<std::size_t>(array_->length)) {
      if (!fetch()) return {};
    }
    std::size_t rows = std::min<std::size_t>(most_rows, array_->length - offset_);
    while (rows > 1 &&
           arrow_bytes(*array_->children[formats_.size() - 1], formats_.back(), offset_, rows) > chunk_bytes)
      rows /= 2;
    rows_read_ += static_cast<std::int64_t>(rows);
    return {rows, [this, array = array_, first = std::exchange(offset_, offset_ + rows), rows](Batch& batch) {
              for (std::size_t i = 0; i < formats_.size(); ++i) {
                append_arrow(*array->children[i], formats_[i], first, rows,
                             i + 1 < formats_.size() ? batch.columns[i] : batch.geometry);
              }
            }};
  }

 private:
  bool fetch() {
    const GdalErrors errors;
    // GDAL would read ahead on threads of its own, past the number that the user allowed.
    const CPLConfigOptionSetter old_limit("GDAL_NUM_THREADS", "1", false);
    const CPLConfigOptionSetter limit("OGR_GPKG_NUM_THREADS", "1", false);
    array_ = std::make_shared<ArrowOwned<ArrowArray>>();
    offset_ = 0;
    if (stream_.get_next(&stream_, array_.get()) != 0 || errors.failed()) fail(errors.reason());
    if (array_->release != nullptr && array_->length > 0) return true;
    array_->length = 0;
    check_all_read();
    return false;
  }

  ArrowOwned<ArrowArrayStream> stream_;
  std::string formats_;  ///< Of the key, the attributes and the geometry.
  std::shared_ptr<ArrowOwned<ArrowArray>> array_;
  std::size_t offset_ = 0;
};

/// A GeoPackage whose keys have no gaps can go straight to a shard's rows. Returns the number of the first.
std::optional<std::int64_t> seek_shard(GdalLayer& input, Shard shard) {
  const std::int64_t rows = input.expected_rows;
  if (shard.count == 1 || input.driver != "GPKG" || input.filtered || !input.has_key || rows < shard.count) return {};

  const std::string key = sqlite::identifier(input.layer->GetFIDColumn());
  const auto key_at = [&](const char* end) {
    const std::string query =
        fmt::format("SELECT CAST({}({}) AS TEXT) FROM {}", end, key, sqlite::identifier(input.layer->GetName()));
    OGRLayer* result = input.dataset->ExecuteSQL(query.c_str(), nullptr, nullptr);
    if (result == nullptr) throw DataError("cannot read the feature IDs of {}", input.source.name);
    const OGRFeatureUniquePtr row(result->GetNextFeature());
    const std::int64_t value = row ? row->GetFieldAsInteger64(0) : 0;
    input.dataset->ReleaseResultSet(result);
    return value;
  };
  const std::int64_t least = key_at("MIN");
  if (key_at("MAX") - (rows - 1) != least) return {};
  const std::int64_t first = rows * shard.index / shard.count;
  input.expected_rows = rows * (shard.index + 1) / shard.count - first;
  input.filtered = true;
  const std::string range =
      fmt::format("{} BETWEEN {} AND {}", key, least + first, least + first + input.expected_rows - 1);
  if (input.layer->SetAttributeFilter(range.c_str()) != OGRERR_NONE)
    throw DataError("cannot select a shard of {}", input.source.name);
  return first;
}

}  // namespace

std::unique_ptr<Reader> open_with_gdal(const TextSource& source, const ReadOptions& options, bool is_csv) {
  GdalLayer input = open_gdal_layer(source, options, is_csv);
  const std::optional<std::int64_t> first_row = seek_shard(input, options.shard);
  if (ArrowReader::suits(input)) return std::make_unique<ArrowReader>(std::move(input));
  return std::make_unique<FeatureReader>(std::move(input), first_row);
}

std::unique_ptr<Reader> open_text_with_gdal(const TextSource& source, const ReadOptions& options, bool is_csv) {
  if (!source.encoding.empty())
    throw UsageError("{} has to be read by GDAL, which has no ENCODING option for this format; save it as UTF-8",
                     source.name);
  return open_with_gdal(source, options, is_csv);
}

}  // namespace roofyield
