#pragma once

#include <span>

#include "geo/crs.hpp"

namespace roofyield {

/// EPSG:6933, a cylindrical equal-area projection of WGS 84. It is the default of maps.
bool is_ease_grid(const Crs& crs);

/// Projects longitudes and latitudes to it, several times as fast as PROJ. A property test holds it to PROJ's answers.
/// Returns false, and moves nothing, when a point is outside the usual ranges.
bool to_ease_grid(std::span<Point> lon_lat);

}  // namespace roofyield
