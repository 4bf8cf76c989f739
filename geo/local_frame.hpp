#pragma once

#include "geo/ground.hpp"

namespace roofyield {

/// Ground metres east and north of a place, good for the size of a street block.
class LocalFrame {
 public:
  explicit LocalFrame(Point lon_lat) : origin_(lon_lat), scale_(metres_per_degree(lon_lat.y)) {}

  Point to_metres(Point lon_lat) const {
    return {(lon_lat.x - origin_.x) * scale_.x, (lon_lat.y - origin_.y) * scale_.y};
  }
  Point to_lon_lat(Point metres) const { return {origin_.x + metres.x / scale_.x, origin_.y + metres.y / scale_.y}; }

  /// `metres` is not measured.
  void to_metres(const Shape& lon_lat, Shape& metres) const {
    metres.rings = lon_lat.rings;
    metres.points.clear();
    for (const Point& point : lon_lat.points) metres.points.push_back(to_metres(point));
  }

 private:
  Point origin_, scale_;
};

}  // namespace roofyield
