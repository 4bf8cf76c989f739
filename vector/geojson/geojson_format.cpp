#include "vector/geojson/geojson_format.hpp"

#include "core/error.hpp"
#include "vector/gdal/gdal_reader.hpp"
#include "vector/geojson/geojson_reader.hpp"
#include "vector/geojson/geojson_writer.hpp"

namespace roofyield {

std::unique_ptr<Reader> read_geojson(const InputFile& file) {
  const ReadOptions& options = file.options;
  if (std::string head;
      (file.extension == "geojson" || file.extension == "json") && !TextFile(file.source).read(head, 1))
    throw DataError("{} is empty. It may have been cut short; get it again", file.source.name);
  if (options.where.empty() && options.open_options.empty()) {
    auto reader = open_geojson(file.source, file.stem, options.threads);
    if (reader && (options.layer.empty() || options.layer == reader->schema().layer_name)) return reader;
  }
  return open_text_with_gdal(file.source, options, false);
}

std::unique_ptr<Writer> write_geojson(const WriteOptions& options, const Schema& schema) {
  return has_only(options, {"COORDINATE_PRECISION=", "RFC7946=YES", "RS="}) ? open_geojson_writer(options, schema)
                                                                            : nullptr;
}

}  // namespace roofyield
