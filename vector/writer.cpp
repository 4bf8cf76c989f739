#include "vector/writer.hpp"

#include <gdal_priv.h>

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
#include "core/staged_output.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "vector/format.hpp"

namespace roofyield {
namespace {

bool writes_vectors(GDALDriver& driver) {
  return driver.GetMetadataItem(GDAL_DCAP_VECTOR) != nullptr && driver.GetMetadataItem(GDAL_DCAP_CREATE) != nullptr;
}

}  // namespace

std::string output_format(const std::string& path, const std::string& asked_for) {
  const std::string extension = lower(std::filesystem::path(path).extension().string());
  if (asked_for.empty() && extension.empty() && is_stream(path)) return "GeoJSONSeq";
  const std::string key = !asked_for.empty() ? lower(asked_for) : extension.substr(extension.empty() ? 0 : 1);
  for (const Format& format : formats()) {
    if (std::ranges::count(format.output_names, key) > 0) return std::string(format.driver);
  }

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
  const auto format = std::ranges::find(formats(), options.format, &Format::driver);
  if (format != formats().end() && format->open_writer != nullptr) {
    if (auto writer = format->open_writer(options, schema)) return writer;
  }
  if (is_stream(options.path)) {
    throw UsageError(
        "{} cannot be written to a pipe with these options; use GeoJSONSeq, GeoJSON or CSV, or name a file",
        options.format);
  }
  return open_gdal_writer(options, schema);
}

}  // namespace roofyield
