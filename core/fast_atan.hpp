#pragma once

#include <numbers>

namespace roofyield {

/// The angle whose tangent is rise / run, neither negative, to 1e-5 radians (Abramowitz and Stegun 4.4.47). Unlike the
/// C library's, it lets loops be vectorised.
inline float fast_atan(float rise, float run) {
  const bool is_steep = rise > run;
  const float t = (is_steep ? run : rise) / ((is_steep ? rise : run) + 1e-20F);
  const float s = t * t;
  const float angle = t * (0.9998660F + s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F))));
  return is_steep ? std::numbers::pi_v<float> / 2 - angle : angle;
}

}  // namespace roofyield
