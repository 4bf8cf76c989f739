#include <flatbuffers/flatbuffers.h>

#include <bit>
#include <cmath>

#include "geo/crs.hpp"
#include "geo/ogr_geometry.hpp"
#include "geo/wkb.hpp"
#include "vector/flatgeobuf/flatgeobuf_record.hpp"
#include "vector/format.hpp"
#include "vector/output_file.hpp"

namespace roofyield {
namespace {

using Builder = flatbuffers::FlatBufferBuilder;
using Table = flatbuffers::Offset<void>;

/// The numbers below are the positions of fields in the tables of the FlatGeobuf 3 schema.
flatbuffers::voffset_t slot(int position) {
  return flatbuffers::FieldIndexToOffset(static_cast<flatbuffers::voffset_t>(position));
}

std::uint8_t column_type(Type type) {
  switch (type) {
    case Type::boolean: return 2;
    case Type::int32: return 5;
    case Type::int64: return 7;
    case Type::real32: return 9;
    case Type::real: return 10;
    case Type::binary: return 14;
    case Type::datetime: return 13;
    default: return 11;  // GDAL would read a date back as a moment, so dates stay text.
  }
}

template <class Value>
void put(std::vector<std::uint8_t>& out, Value value) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(&value);
  out.insert(out.end(), bytes, bytes + sizeof value);
}

void put_value(std::vector<std::uint8_t>& out, const Column& column, std::size_t row) {
  switch (column.type()) {
    case Type::boolean: return put(out, static_cast<std::uint8_t>(column.integer(row)));
    case Type::int32: return put(out, static_cast<std::int32_t>(column.integer(row)));
    case Type::int64: return put(out, column.integer(row));
    case Type::real32: return put(out, static_cast<float>(column.real(row)));
    case Type::real: return put(out, column.real(row));
    default:
      put(out, static_cast<std::uint32_t>(column.bytes(row).size()));
      out.insert(out.end(), column.bytes(row).begin(), column.bytes(row).end());
  }
}

std::string_view finished(Builder& builder, flatbuffers::uoffset_t table) {
  builder.FinishSizePrefixed(Table(builder.EndTable(table)));
  return {reinterpret_cast<const char*>(builder.GetBufferPointer()), builder.GetSize()};
}

class FlatGeobufWriter final : public Writer {
 public:
  FlatGeobufWriter(const WriteOptions& options, const Schema& schema)
      : schema_(schema), columns_(schema.written()), provenance_(options.provenance), file_(options.path) {
    file_.write(header());
  }

  Encoder encoder() override {
    return [this](const Batch& batch) -> Commit {
      std::string bytes;
      Builder builder;
      std::vector<std::uint8_t> properties;
      Box box;
      unsigned types = 0;
      for (std::size_t row = 0; row < batch.size(); ++row) {
        builder.Clear();
        properties.clear();
        for (std::size_t i = 0; i < columns_.size(); ++i) {
          if (batch.columns[columns_[i]].is_null(row)) continue;
          put(properties, static_cast<std::uint16_t>(i));
          put_value(properties, batch.columns[columns_[i]], row);
        }
        const Table geometry = add_row_geometry(builder, batch, row, box, types);
        const auto values = builder.CreateVector(properties);
        const auto feature = builder.StartTable();
        builder.AddOffset(slot(0), geometry);
        builder.AddOffset(slot(1), values);
        bytes += finished(builder, feature);
      }
      return [this, bytes = std::move(bytes), box, types, rows = batch.size()] {
        file_.write(bytes);
        extent_.add(box);
        types_ |= types;
        rows_ += rows;
      };
    };
  }

  void close() override {
    file_.rewrite_start(header());
    file_.close();
  }

 private:
  struct Coordinates {
    std::vector<double> xy, z, m;
    std::vector<std::uint32_t> ends;
  };

  /// The same length whatever the count and the extent, so that it can be written again at the end.
  std::string header() const {
    Builder builder;
    builder.ForceDefaults(true);
    std::vector<Table> columns;
    for (const std::size_t index : columns_) {
      const auto name = builder.CreateString(schema_.fields[index].name);
      const auto column = builder.StartTable();
      builder.AddOffset(slot(0), name);
      builder.AddElement<std::uint8_t>(slot(1), column_type(schema_.fields[index].type), 0);
      columns.emplace_back(builder.EndTable(column));
    }
    Table crs;
    if (!schema_.crs.empty()) {
      const auto wkt = builder.CreateString(Crs::parse(schema_.crs).wkt());
      const auto table = builder.StartTable();
      builder.AddOffset(slot(4), wkt);
      crs = builder.EndTable(table);
    }
    const Box box = extent_.empty() ? Box{0, 0, 0, 0} : extent_;
    const auto envelope = builder.CreateVector(std::vector{box.min_x, box.min_y, box.max_x, box.max_y});
    const auto name = builder.CreateString(schema_.layer_name);
    const auto column_list = builder.CreateVector(columns);
    const auto description = builder.CreateString(provenance_.attribution);
    const auto metadata = builder.CreateString(flatgeobuf_metadata(provenance_.json));

    const auto table = builder.StartTable();
    builder.AddOffset(slot(0), name);
    builder.AddOffset(slot(1), envelope);
    // Each feature states its own type, but GeoPandas cannot open a layer with Z that states none.
    const bool states_type = schema_.has_z && std::has_single_bit(types_);
    builder.AddElement<std::uint8_t>(slot(2), states_type ? std::countr_zero(types_) : 0, 0);
    builder.AddElement<std::uint8_t>(slot(3), schema_.has_z ? 1 : 0, 0);
    builder.AddElement<std::uint8_t>(slot(4), schema_.has_m ? 1 : 0, 0);
    builder.AddOffset(slot(7), column_list);
    builder.AddElement<std::uint64_t>(slot(8), rows_, 0);
    builder.AddElement<std::uint16_t>(slot(9), 0, 16);  // No index.
    builder.AddOffset(slot(10), crs);
    builder.AddOffset(slot(12), description);
    builder.AddOffset(slot(13), metadata);
    return std::string("fgb\3fgb\1").append(finished(builder, table));
  }

  Table add_row_geometry(Builder& builder, const Batch& batch, std::size_t row, Box& box, unsigned& types) const {
    if (batch.geometry.is_null(row)) return {};
    try {
      Shape shape;
      const std::string_view wkb = batch.geometry.bytes(row);
      const std::string linear = read_shape(wkb, shape).curves ? linear_wkb(wkb) : std::string();
      WkbCursor cursor(linear.empty() ? wkb : linear);
      types |= 1U << static_cast<unsigned>(WkbCursor(cursor).header().type);
      return add_geometry(builder, cursor, box);
    } catch (const BadGeometry&) {  // Its status says so.
      return {};
    }
  }

  void read_vertices(WkbCursor& cursor, const WkbHeader& header, Coordinates& out, Box& box) const {
    if ((header.has_z && !schema_.has_z) || (header.has_m && !schema_.has_m)) {
      throw DataError(
          "a later feature has Z or M and the first ones do not, which FlatGeobuf cannot hold; write a GeoPackage");
    }
    if (header.type > WkbType::polygon) {
      for (std::uint32_t parts = cursor.count(); parts > 0; --parts) {
        const WkbHeader part = cursor.header();
        if (part.type > WkbType::line) throw BadGeometry();
        read_vertices(cursor, part, out, box);
      }
      return;
    }
    for (std::uint32_t lines = header.type == WkbType::polygon ? cursor.count() : 1; lines > 0; --lines) {
      for (std::uint32_t count = header.type == WkbType::point ? 1 : cursor.count(); count > 0; --count) {
        const Vertex v = cursor.vertex();
        if (header.type == WkbType::point && std::isnan(v.x)) return;
        out.xy.insert(out.xy.end(), {v.x, v.y});
        if (schema_.has_z) out.z.push_back(v.z);
        if (schema_.has_m) out.m.push_back(v.m);
        box.add(Point{v.x, v.y});
      }
      const auto end = static_cast<std::uint32_t>(out.xy.size() / 2);
      if (header.type != WkbType::point && end > (out.ends.empty() ? 0 : out.ends.back())) out.ends.push_back(end);
    }
  }

  /// Null for an empty geometry, which the format's readers do not expect.
  Table add_geometry(Builder& builder, WkbCursor& cursor, Box& box) const {
    const WkbHeader header = cursor.header();
    std::vector<Table> parts;
    Coordinates coordinates;
    if (header.type >= WkbType::multi_polygon) {
      for (std::uint32_t count = cursor.count(); count > 0; --count) {
        if (const Table part = add_geometry(builder, cursor, box); !part.IsNull()) parts.push_back(part);
      }
    } else {
      read_vertices(cursor, header, coordinates, box);
    }
    if (parts.empty() && coordinates.xy.empty()) return {};
    const auto list = [&](const auto& values) {
      return values.empty() ? Table() : builder.CreateVector(values).Union();
    };
    const std::array<std::pair<int, Table>, 5> lists{
        {{0, coordinates.ends.size() > 1 ? list(coordinates.ends) : Table()},
         {1, list(coordinates.xy)},
         {2, list(coordinates.z)},
         {3, list(coordinates.m)},
         {7, list(parts)}}};
    const auto table = builder.StartTable();
    for (const auto& [position, values] : lists) builder.AddOffset(slot(position), values);
    builder.AddElement<std::uint8_t>(slot(6), static_cast<std::uint8_t>(header.type), 0);
    return builder.EndTable(table);
  }

  Schema schema_;
  std::vector<std::size_t> columns_;
  Provenance provenance_;
  OutputFile file_;
  Box extent_;
  unsigned types_ = 0;  ///< A bit for each WKB type.
  std::uint64_t rows_ = 0;
};

}  // namespace

std::unique_ptr<Writer> write_flatgeobuf(const WriteOptions& options, const Schema& schema) {
  if (!has_only(options, {"SPATIAL_INDEX=NO"})) return nullptr;
  return std::make_unique<FlatGeobufWriter>(options, schema);
}

}  // namespace roofyield
