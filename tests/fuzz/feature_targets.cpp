// Whatever a reader accepts must also pass through the shapes and through each writer of our own.

#include <nlohmann/json.hpp>

#include "geo/footprints.hpp"
#include "geo/wkb.hpp"
#include "roof/faces/roof_tags.hpp"
#include "tests/fuzz/targets.hpp"
#include "vector/city/city_reader.hpp"
#include "vector/city/model_rows.hpp"
#include "vector/city/surfaces.hpp"
#include "vector/geojson/geojson_text.hpp"
#include "vector/geopackage/geometry_blob.hpp"
#include "vector/reader.hpp"
#include "vector/writer.hpp"

namespace roofyield::fuzz {
namespace {

void use(Schema schema, Batch& batch) {
  static Footprints footprints(Crs::wgs84());
  static GeoJsonText geojson(Crs::wgs84(), std::nullopt);
  for (const Column& column : batch.columns) require(column.size() == batch.size(), "each column has every row");
  const RoofTags tags(schema);
  for (std::size_t row = 0; row < batch.size(); ++row) {
    require(!(tags.read(batch, row).height_m < 0), "a height is not negative");
    require(!(tags.read(batch, row).angle_deg > 90), "a roof does not overhang");
    require(!(std::abs(tags.read(batch, row).direction_deg) > 360), "a direction is on the compass");
  }
  if (schema.has_geometry) {
    require(batch.geometry.size() == batch.size(), "each row has a geometry or a null");
    footprints.load(batch);
    for (std::size_t row = 0; row < batch.size(); ++row) {
      std::string text;
      if (geojson.append(text, batch.geometry.bytes(row))) require(nlohmann::json::accept(text), "GeoJSON parses");
    }
  }
  if (!is_thorough) return;
  schema.crs.clear();  // Parsing one would take most of each run.
  schema.has_z = schema.has_m = true;
  schema.fields.push_back({.name = "a result"});
  batch.columns.emplace_back(Type::real).fill_nulls(batch.size());
  for (const char* format : {"FlatGeobuf", "CSV", "GeoJSONSeq"}) {
    schema.has_geometry &= std::string_view(format) != "GeoJSONSeq";
    const auto writer = open_writer({.path = "/dev/null", .format = format}, schema);
    writer->encoder()(batch)();
  }
}

/// Turns solids into footprints and roof faces, as a job's input does.
void convert_models(std::size_t column, Batch& batch) {
  city::ModelRows{column, Crs(), 1, true}.convert(batch);
  const Geos geos;
  Shape shape;
  for (std::size_t row = 0; row < batch.size(); ++row) {
    if (batch.columns[column].is_null(row)) continue;
    if (batch.geometry.is_null(row)) {
      require(batch.status[row] == Status::invalid, "only an invalid row says why it is not read");
      continue;
    }
    require(prepare_shape(batch.geometry.bytes(row), Crs(), geos, shape) == Status::ok, "a footprint is valid");
    for (const city::Polygon3& face : city::read_polygons(batch.columns[column].bytes(row))) {
      require(city::area_vector(face.at(0)).z > 0, "a roof face looks up");
      for (const Vertex& vertex : face[0]) require(std::isfinite(vertex.z), "a roof face has heights");
    }
  }
}

void read_all(Reader& reader) {
  Batch batch;
  for (Chunk chunk = reader.next(64); chunk.rows > 0; chunk = reader.next(64)) {
    batch.reset(reader.schema(), 0, chunk.rows);
    chunk.decode(batch);
    if (const auto column = city::find_roof_model(reader.schema())) convert_models(*column, batch);
    use(reader.schema(), batch);
  }
}

}  // namespace

void citygml(std::string_view bytes) {
  // GDAL would take the rest, and it is not ours to fuzz.
  const TextSource source = text_source(in_memory("town.gml", bytes));
  const auto reader = city::read_citygml({source, {}, "town", "gml"});
  if (!reader) throw DataError("not CityGML with buildings");
  read_all(*reader);
}

void cityjson(std::string_view bytes) { read_all(*open_reader({.path = in_memory("town.cityjson", bytes)})); }

void csv(std::string_view bytes) { read_all(*open_reader({.path = in_memory("roofs.csv", bytes)})); }

void geojson(std::string_view bytes) { read_all(*open_reader({.path = in_memory("roofs.geojson", bytes)})); }

void wkb(std::string_view bytes) {
  Schema schema{.layer_name = "roofs"};
  Batch batch;
  batch.reset(schema, 0, 1);
  batch.geometry.push_bytes(bytes);
  use(schema, batch);
  try {
    std::string blob;
    GeometryKinds kinds;
    append_geometry_blob(blob, bytes, 0, kinds);
  } catch (const BadGeometry&) {  // A GeoPackage gets a null for it.
  }

  const std::size_t column = schema.add_internal(std::string(city::roof_model_column), Type::binary);
  batch.reset(schema, 0, 1);
  batch.geometry.push_bytes(bytes);
  convert_models(column, batch);
}

}  // namespace roofyield::fuzz
