#pragma once

#include "vector/format.hpp"

namespace roofyield {

std::unique_ptr<Reader> read_geojson(const InputFile& file);

/// RFC 7946, as a FeatureCollection or a feature a line. Takes the layer options COORDINATE_PRECISION and RS.
std::unique_ptr<Writer> write_geojson(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
