#pragma once

#include <cstdint>

namespace roofyield {

/// In W/m2.
struct Irradiance {
  double ghi, dni, dif;
};

/// Splits GHI by the clearness against the extraterrestrial horizontal (Erbs, Klein and Duffie 1982).
/// `sun_up` is the cosine of the zenith angle. Within 3 degrees of the horizon, all light is diffuse.
Irradiance erbs(double ghi, double sun_up, double normal_w_m2);

enum class SkyModel : std::uint8_t { perez, hay_davies, isotropic };

/// Diffuse light in the three parts of which every model is made, in W/m2. A plane gets
/// circumsolar x cos(incidence) + isotropic x (1 + cos tilt) / 2 + horizon x sin tilt.
struct DiffuseParts {
  double circumsolar, isotropic, horizon;
};

/// Perez and others 1990 (all sites), Hay and Davies 1980, or an even sky.
DiffuseParts diffuse_parts(SkyModel model, const Irradiance& light, double sun_up, double normal_w_m2);

}  // namespace roofyield
