#pragma once

#include <cstdint>

#include "geo/shape.hpp"
#include "roof/roof_options.hpp"

namespace roofyield {

/// What OpenStreetMap's tags or Overture's attributes say of a building. What is absent or unreadable is missing.
struct BuildingTags {
  bool has_no_roof = false;                ///< It is underground or a ruin.
  bool is_curved = false;                  ///< A dome or a cone, on which no row of modules lies flat.
  RoofShape shape = RoofShape::automatic;  ///< `automatic` when it is not known.
  bool ridge_across = false;               ///< The ridge is parallel to the short walls.
  double direction_deg = missing;          ///< Where the main face looks.
  double angle_deg = missing;
  double roof_height_m = missing;  ///< From the eaves to the ridge.
  double height_m = missing;       ///< From the ground to the ridge.
};

/// What is known of one building before its roof is worked out.
struct Building {
  Point place{missing, missing};   ///< Longitude and latitude.
  const Shape* lon_lat = nullptr;  ///< Its footprint or its point; null when it has neither.
  double area_m2 = missing;
  double height_m = missing;
  BuildingTags tags{};
  std::string_view roof_model{};  ///< A city model's roof faces, as WKB with heights in metres.
};

/// False for a shape whose box is over 0.05 degrees wide, such as a district.
inline bool can_be_building(const Shape& lon_lat) {
  return std::max(lon_lat.box.width(), lon_lat.box.height()) <= 0.05;
}

}  // namespace roofyield
