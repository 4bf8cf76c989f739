#include "vector/writer.hpp"

#include <gdal_priv.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/error.hpp"
#include "core/staged_output.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "vector/writers.hpp"

namespace roofyield {
namespace {

bool writes_vectors(GDALDriver& driver) {
  return driver.GetMetadataItem(GDAL_DCAP_VECTOR) != nullptr && driver.GetMetadataItem(GDAL_DCAP_CREATE) != nullptr;
}

bool has_only(const WriteOptions& options, std::initializer_list<std::string_view> keys) {
  return options.dataset_options.empty() && std::ranges::all_of(options.layer_options, [&](const std::string& option) {
           return std::ranges::any_of(keys, [&](std::string_view key) { return upper(option).starts_with(key); });
         });
}

}  // namespace

std::string output_format(const std::string& path, const std::string& asked_for) {
  static const std::map<std::string, std::string> known{{"geojson", "GeoJSON"},
                                                        {"json", "GeoJSON"},
                                                        {"geojsonl", "GeoJSONSeq"},
                                                        {"geojsons", "GeoJSONSeq"},
                                                        {"geojsonseq", "GeoJSONSeq"},
                                                        {"jsonl", "GeoJSONSeq"},
                                                        {"ndjson", "GeoJSONSeq"},
                                                        {"csv", "CSV"},
                                                        {"gpkg", "GPKG"},
                                                        {"geopackage", "GPKG"},
                                                        {"fgb", "FlatGeobuf"},
                                                        {"flatgeobuf", "FlatGeobuf"},
                                                        {"shp", "ESRI Shapefile"},
                                                        {"shapefile", "ESRI Shapefile"},
                                                        {"tif", "COG"},
                                                        {"tiff", "COG"},
                                                        {"gtiff", "COG"},
                                                        {"geotiff", "COG"},
                                                        {"cog", "COG"}};
  const std::string extension = lower(std::filesystem::path(path).extension().string());
  if (asked_for.empty() && extension.empty() && is_stream(path)) return "GeoJSONSeq";
  const std::string key = !asked_for.empty() ? lower(asked_for) : extension.substr(extension.empty() ? 0 : 1);
  if (const auto found = known.find(key); found != known.end()) return found->second;

  start_gdal();
  GDALDriverManager& drivers = *GetGDALDriverManager();
  for (int i = 0; i < drivers.GetDriverCount() && !key.empty(); ++i) {
    GDALDriver& driver = *drivers.GetDriver(i);
    const char* extensions = driver.GetMetadataItem(GDAL_DMD_EXTENSIONS);
    const bool fits = asked_for.empty() ? extensions != nullptr && std::ranges::count(split(extensions, ' '), key) > 0
                                        : same_ignoring_case(driver.GetDescription(), key);
    if (fits && writes_vectors(driver)) return driver.GetDescription();
  }
  throw UsageError(
      "cannot tell the format for {}. End its name in .geojson, .geojsonl, .gpkg, .fgb, .shp, .csv or .tif, or give -f "
      "with the "
      "name of a GDAL driver that writes vectors",
      asked_for.empty() ? path : "-f " + quote(asked_for));
}

std::unique_ptr<Writer> open_writer(const WriteOptions& options, const Schema& schema) {
  start_gdal();
  if (options.format == "CSV") return open_csv_writer(options, schema);
  const bool is_json = options.format == "GeoJSON" || options.format == "GeoJSONSeq";
  if (is_json && has_only(options, {"COORDINATE_PRECISION=", "RFC7946=YES", "RS="}))
    return open_geojson_writer(options, schema);
  if (options.format == "FlatGeobuf" && has_only(options, {"SPATIAL_INDEX=NO"}))
    return open_flatgeobuf_writer(options, schema);
  if (is_stream(options.path)) {
    throw UsageError(
        "{} cannot be written to a pipe with these options; use GeoJSONSeq, GeoJSON or CSV, or name a file",
        options.format);
  }
  return open_gdal_writer(options, schema);
}

}  // namespace roofyield
