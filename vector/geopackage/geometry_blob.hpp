#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "geo/shape.hpp"

namespace roofyield {

/// What a GeoPackage's own tables have to say about some geometries. Each set has a bit for each member.
struct GeometryKinds {
  std::uint32_t curve_types = 0;  ///< WKB codes past those of the core standard.
  std::uint8_t dimensions = 0;    ///< 0 for XY, 1 for XYZ, 2 for XYM and 3 for XYZM.

  void add(const GeometryKinds& other) {
    curve_types |= other.curve_types;
    dimensions |= other.dimensions;
  }
};

/// Appends a geometry as a GeoPackage holds it, which is a header and ISO WKB. Returns its box, which is empty for an
/// empty geometry. Throws BadGeometry.
Box append_geometry_blob(std::string& out, std::string_view wkb, std::int32_t srs_id, GeometryKinds& kinds);

}  // namespace roofyield
