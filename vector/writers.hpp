#pragma once

#include <memory>

#include "vector/writer.hpp"

namespace roofyield {

/// RFC 4180, in UTF-8. Takes the layer options GEOMETRY=AS_WKT, SEPARATOR, WRITE_BOM and ESCAPE_FORMULAS.
std::unique_ptr<Writer> open_csv_writer(const WriteOptions& options, const Schema& schema);

/// RFC 7946, as a FeatureCollection or a feature a line. Takes the layer options COORDINATE_PRECISION and RS.
std::unique_ptr<Writer> open_geojson_writer(const WriteOptions& options, const Schema& schema);

/// Without an index, which would reorder the rows. GDAL 3.6's own writer drops rows that have no geometry.
std::unique_ptr<Writer> open_flatgeobuf_writer(const WriteOptions& options, const Schema& schema);

std::unique_ptr<Writer> open_gdal_writer(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
