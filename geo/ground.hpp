#pragma once

#include "geo/shape.hpp"

namespace roofyield {

/// Measures on the WGS 84 ellipsoid, of shapes in degrees of longitude and latitude.

/// Metres in a degree east (x) and in a degree north (y).
Point metres_per_degree(double latitude_deg);

/// Edges are straight in longitude and latitude, as in GeoJSON.
double ground_area_m2(const Shape& lon_lat);

/// Where a shape is: the middle of its largest part, with longitude from -180 to 180.
Point location_of(const Shape& lon_lat);

/// Between two places in longitude and latitude, good for some hundreds of kilometres.
double ground_distance_m(Point from, Point to);

}  // namespace roofyield
