
#include <set>

#include "geo/crs.hpp"
#include "geo/ogr_geometry.hpp"
#include "geo/wkb.hpp"
#include "vector/arrow/arrow_builder.hpp"
#include "vector/column_names.hpp"
#include "vector/parquet/parquet_format.hpp"

namespace roofyield {
namespace {

/// Adds a geometry's vertices to `box`. False at a curve or a surface, which GeoParquet does not have.
bool add_vertices(WkbCursor& cursor, Box& box, int depth = 0) {
  const auto add = [&](std::uint32_t count) {
    for (std::uint32_t i = 0; i < count; ++i) {
      const Vertex vertex = cursor.vertex();
      if (std::isfinite(vertex.x) && std::isfinite(vertex.y)) box.add(Point{vertex.x, vertex.y});
    }
  };
  if (depth > WkbCursor::deepest_nesting) throw BadGeometry();
  const WkbHeader header = cursor.header();
  if (!header.is_linear()) return false;
  if (header.type == WkbType::point || header.type == WkbType::line) {
    add(header.type == WkbType::point ? 1 : cursor.count());
    return true;
  }
  for (std::uint32_t parts = cursor.count(); parts > 0; --parts) {
    if (header.type == WkbType::polygon) {
      add(cursor.count());
    } else if (!add_vertices(cursor, box, depth + 1)) {
      return false;
    }
  }
  return true;
}

/// What the file's metadata says of its geometries.
struct GeometrySurvey {
  Box extent;
  std::set<std::pair<WkbType, bool>> types;  ///< With Z or without.
  bool has_unnamed_type = false;

  void add(const GeometrySurvey& other) {
    extent.add(other.extent);
    types.insert(other.types.begin(), other.types.end());
    has_unnamed_type |= other.has_unnamed_type;
  }

  /// None means that the types are not known.
  std::vector<std::string> type_names() const {
    std::vector<std::string> names;
    if (has_unnamed_type) return names;
    for (const auto& [type, has_z] : types) names.push_back(std::string(name_of(type)) + (has_z ? " Z" : ""));
    return names;
  }
};

/// Returns the geometry's box. Malformed WKB is passed on as it came.
Box push_geometry(std::string_view wkb, ArrowBuilder& builder, GeometrySurvey& survey) {
  Box box;
  std::string linear;
  try {
    if (WkbCursor cursor(wkb); !add_vertices(cursor, box)) {
      linear = linear_wkb(wkb);
      wkb = linear;
      box = {};
      cursor = WkbCursor(wkb);
      if (!add_vertices(cursor, box)) throw BadGeometry();
    }
    const WkbHeader header = WkbCursor(wkb).header();
    survey.types.emplace(header.type, header.has_z);
    survey.has_unnamed_type |= header.has_m;
  } catch (const BadGeometry&) {
    survey.has_unnamed_type = true;
  }
  builder.push_bytes(wkb);
  survey.extent.add(box);
  return box;
}

void push_box(const Box& box, ArrowBuilder& builder) {
  if (box.empty()) return builder.push_null();
  const std::array sides{box.min_x, box.min_y, box.max_x, box.max_y};
  for (std::size_t i = 0; i < sides.size(); ++i) builder.child(i).push_real(sides[i]);
  builder.end_nested();
}

class ParquetWriter final : public Writer {
 public:
  ParquetWriter(const ParquetHost& host, const WriteOptions& options, const Schema& schema) {
    std::vector<ParquetColumn> columns;
    const auto add_geometry = [&](const std::string& arrow_type) {
      if (!schema.has_geometry || geometry_) return;
      geometry_ = columns.size();
      columns.push_back({schema.unused_name("geometry"), plain_arrow_type(Type::binary).name, arrow_type, true});
      sources_.push_back(0);
    };
    const std::vector<std::string> names = distinct_names(schema);
    auto name = names.begin();
    for (std::size_t i = 0; i < schema.fields.size(); ++i) {
      const Field& field = schema.fields[i];
      if (field.role != Role::internal) {
        // Parquet's own names may differ by case alone.
        columns.push_back(
            {field.arrow_type.empty() ? *name : field.name, plain_arrow_type(field.type).name, field.arrow_type});
        sources_.push_back(i);
        ++name;
      } else if (field.name == geometry_place_column) {
        add_geometry(field.arrow_type);
      }
    }
    add_geometry("");
    sink_ = host.write(options, columns, Crs::parse(schema.crs).projjson());
    sink_->describe(types_);
  }

  Encoder encoder() override {
    return [this](const Batch& batch) { return encode(batch); };
  }

  void close() override { sink_->close(survey_.type_names(), survey_.extent); }

 private:
  Commit encode(const Batch& batch) {
    if (batch.size() == 0) return [] {};
    ArrowBuilder rows(types_);
    for (std::size_t i = 0; i < sources_.size(); ++i) {
      if (i != geometry_) rows.child(i).push_column(batch.columns[sources_[i]]);
    }
    GeometrySurvey survey;
    const bool has_boxes = types_.n_children > std::ssize(sources_);
    for (std::size_t row = 0; row < batch.size(); ++row) {
      Box box;
      if (geometry_ && batch.geometry.bytes(row).empty()) {
        rows.child(*geometry_).push_null();
      } else if (geometry_) {
        box = push_geometry(batch.geometry.bytes(row), rows.child(*geometry_), survey);
      }
      if (has_boxes) push_box(box, rows.child(sources_.size()));
      rows.end_nested();
    }
    const auto array = std::make_shared<ArrowOwned<ArrowArray>>();
    rows.move_to(*array);
    return [this, array, survey] {
      survey_.add(survey);
      sink_->write(*array);
    };
  }

  std::vector<std::size_t> sources_;  ///< For each column of the file, the batch's.
  std::optional<std::size_t> geometry_;
  std::unique_ptr<ParquetSink> sink_;
  ArrowOwned<ArrowSchema> types_;
  GeometrySurvey survey_;
};

}  // namespace

std::unique_ptr<Writer> open_parquet_writer(const ParquetHost& host, const WriteOptions& options,
                                            const Schema& schema) {
  return std::make_unique<ParquetWriter>(host, options, schema);
}

}  // namespace roofyield
