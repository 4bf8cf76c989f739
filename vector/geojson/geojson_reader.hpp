#pragma once

#include <memory>
#include <string>

#include "vector/reader.hpp"
#include "vector/text_file.hpp"

namespace roofyield {

/// Reads a FeatureCollection or a sequence of features. A first pass finds every property and its type.
/// Null for JSON that GDAL should try instead, such as TopoJSON, Esri JSON or a file with bare NaNs.
std::unique_ptr<Reader> open_geojson(const TextSource& source, const std::string& layer_name, int threads);

}  // namespace roofyield
