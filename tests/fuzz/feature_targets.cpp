// Whatever a reader accepts must also pass through the shapes and through each writer of our own.

#include <nlohmann/json.hpp>

#include "geo/footprints.hpp"
#include "roof/faces/roof_tags.hpp"
#include "tests/fuzz/targets.hpp"
#include "vector/geojson/geojson_text.hpp"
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

void read_all(const std::string& path) {
  const auto reader = open_reader({.path = path});
  Batch batch;
  for (Chunk chunk = reader->next(64); chunk.rows > 0; chunk = reader->next(64)) {
    batch.reset(reader->schema(), 0, chunk.rows);
    chunk.decode(batch);
    use(reader->schema(), batch);
  }
}

}  // namespace

void csv(std::string_view bytes) { read_all(in_memory("roofs.csv", bytes)); }

void geojson(std::string_view bytes) { read_all(in_memory("roofs.geojson", bytes)); }

void wkb(std::string_view bytes) {
  const Schema schema{.layer_name = "roofs"};
  Batch batch;
  batch.reset(schema, 0, 1);
  batch.geometry.push_bytes(bytes);
  use(schema, batch);
}

}  // namespace roofyield::fuzz
