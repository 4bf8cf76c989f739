#pragma once

#include <simdjson.h>

#include <string>

#include "geo/wkb.hpp"

namespace roofyield {

/// The type and dimensions of a GeoJSON geometry. Throws BadGeometry.
WkbHeader geojson_header(simdjson::dom::element geometry);
/// Appends a GeoJSON geometry as WKB. Throws BadGeometry.
void geojson_to_wkb(simdjson::dom::element geometry, std::string& wkb);

}  // namespace roofyield
