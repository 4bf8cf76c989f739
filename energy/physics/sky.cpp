#include "energy/physics/sky.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/units.hpp"
#include "energy/physics/sun.hpp"

namespace roofyield {
namespace {

/// The cosine of 85 degrees, below which circumsolar irradiance on the horizontal is not projected any further.
constexpr double lowest_sun = 0.0871557;

struct PerezBin {
  double clearness_below;
  std::array<double, 3> circumsolar, horizon;
};

constexpr std::array<PerezBin, 8> perez_bins{{{1.065, {-0.008, 0.588, -0.062}, {-0.060, 0.072, -0.022}},
                                              {1.230, {0.130, 0.683, -0.151}, {-0.019, 0.066, -0.029}},
                                              {1.500, {0.330, 0.487, -0.221}, {0.055, -0.064, -0.026}},
                                              {1.950, {0.568, 0.187, -0.295}, {0.109, -0.152, -0.014}},
                                              {2.800, {0.873, -0.392, -0.362}, {0.226, -0.462, 0.001}},
                                              {4.500, {1.132, -1.237, -0.412}, {0.288, -0.823, 0.056}},
                                              {6.200, {1.060, -1.600, -0.359}, {0.264, -1.127, 0.131}},
                                              {0, {0.678, -0.327, -0.250}, {0.156, -1.377, 0.251}}}};

}  // namespace

Irradiance erbs(double ghi, double sun_up, double normal_w_m2) {
  if (sun_up < 0.0523360) return {ghi, 0, ghi};
  const double k = std::clamp(ghi / (normal_w_m2 * std::max(sun_up, 0.065)), 0.0, 1.0);
  const double diffuse = k <= 0.22  ? 1 - 0.09 * k
                         : k <= 0.8 ? 0.9511 + k * (-0.1604 + k * (4.388 + k * (-16.638 + k * 12.336)))
                                    : 0.165;
  return {ghi, ghi * (1 - diffuse) / sun_up, ghi * diffuse};
}

DiffuseParts diffuse_parts(SkyModel model, const Irradiance& light, double sun_up, double normal_w_m2) {
  if (model == SkyModel::isotropic || sun_up <= 0 || light.dif <= 0) return {0, light.dif, 0};
  double circumsolar = std::min(light.dni / normal_w_m2, 1.0);
  double horizon = 0;
  if (model == SkyModel::perez) {
    const double zenith = std::acos(std::min(sun_up, 1.0));
    const double slant = 1.041 * zenith * zenith * zenith;
    const double clearness = (1 + light.dni / light.dif + slant) / (1 + slant);
    const double brightness = light.dif * air_mass(degrees(zenith)) / normal_w_m2;
    const PerezBin& bin = *std::find_if(perez_bins.begin(), perez_bins.end() - 1,
                                        [&](const PerezBin& b) { return clearness < b.clearness_below; });
    circumsolar = std::max(0.0, bin.circumsolar[0] + bin.circumsolar[1] * brightness + bin.circumsolar[2] * zenith);
    horizon = bin.horizon[0] + bin.horizon[1] * brightness + bin.horizon[2] * zenith;
  }
  return {light.dif * circumsolar / std::max(sun_up, lowest_sun), light.dif * (1 - circumsolar), light.dif * horizon};
}

}  // namespace roofyield
