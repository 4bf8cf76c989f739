#include "vector/format.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "vector/city/city_reader.hpp"
#include "vector/parquet/parquet_format.hpp"

namespace roofyield {

const std::vector<Format>& formats() {
  static const std::vector<Format> all{
      // It comes before GeoJSON, with which it shares extensions. A pipe has the extension geojsonl.
      {"CityJSON", {}, {"json", "jsonl", "ndjson", "geojsonl", "cityjson", "cityjsonl"}, city::read_cityjson},
      {"CityGML", {}, {"gml", "xml", "citygml"}, city::read_citygml},
      {"GeoJSON", {"geojson", "json"}, {"geojson", "json"}, read_geojson, write_geojson},
      {"GeoJSONSeq",
       {"geojsonl", "geojsons", "geojsonseq", "jsonl", "ndjson"},
       {"geojsonl", "geojsons", "geojsonseq", "jsonl", "ndjson"},
       read_geojson,
       write_geojson},
      {"CSV", {"csv"}, {"csv", "tsv", "txt"}, read_csv, write_csv},
      {"XLSX", {}, {"xlsx", "xlsm", "xls", "ods"}, read_workbook},
      {"FlatGeobuf", {"fgb", "flatgeobuf"}, {}, nullptr, write_flatgeobuf},
      // `open_reader` finds it by its content, and in folders.
      {"Parquet", {"parquet", "geoparquet"}, {}, nullptr, write_parquet},
      {"PMTiles", {"pmtiles"}, {}, nullptr, write_pmtiles},
      {"MBTiles", {"mbtiles"}, {}, nullptr, write_mbtiles},
      {"GPKG", {"gpkg", "geopackage"}, {}, nullptr, write_geopackage},
      {"ESRI Shapefile", {"shp", "shapefile"}},
      {"COG", {"tif", "tiff", "gtiff", "geotiff", "cog"}},
  };
  return all;
}

bool has_only(const WriteOptions& options, std::initializer_list<std::string_view> keys) {
  return options.dataset_options.empty() && std::ranges::all_of(options.layer_options, [&](const std::string& option) {
           return std::ranges::any_of(keys, [&](std::string_view key) { return upper(option).starts_with(key); });
         });
}

}  // namespace roofyield
