#pragma once

#include <vector>

#include "energy/physics/sun.hpp"

namespace roofyield {

/// The height of the skyline at equal steps of azimuth, clockwise from north. Empty for an open sky.
struct Horizon {
  std::vector<float> heights_deg;

  bool empty() const { return heights_deg.empty(); }
  /// Straight between the steps.
  float height_at(float azimuth_deg) const;
  /// The share of an even sky's light on the horizontal that a plane loses behind the skyline.
  double hidden_sky(const Direction& normal) const;
  /// The share of the bright band along the horizon (Perez's lowest 6.5 degrees) that a plane still sees.
  double open_band(const Direction& normal) const;

  bool operator==(const Horizon&) const = default;
};

}  // namespace roofyield
