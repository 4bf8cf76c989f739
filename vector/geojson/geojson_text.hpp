#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geo/crs.hpp"
#include "geo/wkb.hpp"

namespace roofyield {

/// Writes WKB as RFC 7946 geometry: in longitude and latitude, with anticlockwise shells and closed rings, arcs as
/// short edges, no M, and cut at the antimeridian. For one thread.
class GeoJsonText {
 public:
  /// Without `decimals`, coordinates keep every digit, or get nine (0.1 mm) when they have to be reprojected.
  GeoJsonText(const Crs& crs, std::optional<int> decimals);

  /// Appends nothing and returns false for a geometry that is malformed or has no place on the Earth.
  bool append(std::string& out, std::string_view wkb);

 private:
  struct NeedsLinear {};

  void put_geometry(WkbCursor& cursor, int depth);
  void put_coordinates(WkbCursor& cursor, const WkbHeader& header);
  void read_line(WkbCursor& cursor, std::uint32_t count);
  void put_position(std::size_t index, bool has_z);
  void put_line(bool has_z);

  Transform transform_;
  double rounding_ = 0;
  std::string* out_ = nullptr;
  bool reproject_ = true;
  bool crosses_antimeridian_ = false;
  std::vector<Point> points_;
  std::vector<double> heights_;
};

}  // namespace roofyield
