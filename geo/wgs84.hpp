#pragma once

namespace roofyield {

inline constexpr double semi_major_m = 6378137;
inline constexpr double flattening = 1 / 298.257223563;
/// The square of the eccentricity.
inline constexpr double e2 = flattening * (2 - flattening);

}  // namespace roofyield
