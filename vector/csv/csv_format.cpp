#include "vector/csv/csv_format.hpp"

#include "geo/gdal_support.hpp"
#include "vector/csv/csv_reader.hpp"
#include "vector/gdal/gdal_reader.hpp"
#include "vector/geojson/geojson_format.hpp"
#include "vector/where_filter.hpp"

namespace roofyield {

std::unique_ptr<Reader> read_csv(const InputFile& file) {
  if (starts_like_json(file.source)) return read_geojson(file);
  // GDAL honours the types of a .csvt.
  const bool has_types = kind_of(file.options.path + "t") != PathKind::absent;
  if (has_types || !file.has_plain_options()) return open_text_with_gdal(file.source, file.options, true);
  return filtered(open_csv(file.source, file.stem, file.options.seeks_polygons), file.options.where, file.source.name);
}

}  // namespace roofyield
