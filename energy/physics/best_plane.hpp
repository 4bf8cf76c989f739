#pragma once

#include <cmath>

#include "energy/physics/plane.hpp"

namespace roofyield {

/// Climbs from `plane` to the whole degrees of tilt, and of azimuth if asked, at which `score(plane)` is highest.
template <class Score>
Plane best_plane(Plane plane, bool with_tilt, bool with_azimuth, const Score& score) {
  if (with_tilt) plane.tilt_deg = std::round(plane.tilt_deg);
  double best = score(plane);
  const auto try_step = [&](double tilt_step, double azimuth_step) {
    Plane next = plane;
    next.tilt_deg += tilt_step;
    next.azimuth_deg = std::fmod(next.azimuth_deg + azimuth_step + 360, 360);
    if (next.tilt_deg < 0 || next.tilt_deg > 90) return false;
    const double found = score(next);
    // The margin keeps rounding from turning a flat plane round and round.
    if (!(found > best * (1 + 1e-6))) return false;
    best = found;
    plane = next;
    return true;
  };
  for (const double step : {9, 3, 1}) {
    while ((with_tilt && (try_step(step, 0) || try_step(-step, 0))) ||
           (with_azimuth && (try_step(0, step) || try_step(0, -step)))) {
    }
  }
  return plane;
}

}  // namespace roofyield
