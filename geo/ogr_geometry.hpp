#pragma once

#include <memory>
#include <string>
#include <string_view>

class OGRGeometry;

namespace roofyield {

struct DestroyGeometry {
  void operator()(OGRGeometry* geometry) const;
};
using Geometry = std::unique_ptr<OGRGeometry, DestroyGeometry>;

/// These throw BadGeometry and never return null.
Geometry geometry_from_wkb(std::string_view wkb);
/// From WKT, extended WKT, hexadecimal WKB or GeoJSON.
Geometry geometry_from_text(const std::string& text);

std::string to_wkb(const OGRGeometry& geometry);
/// With every digit that the coordinates need.
std::string wkb_to_wkt(std::string_view wkb);

/// The same geometry with its arcs as short straight edges, and triangles and surfaces as polygons.
std::string linear_wkb(std::string_view wkb);
/// Longitude and latitude geometry, cut in two where it crosses the antimeridian.
std::string cut_at_antimeridian(std::string_view wkb);

}  // namespace roofyield
