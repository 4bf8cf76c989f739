#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/vector_math.hpp"
#include "energy/physics/sun.hpp"
#include "geo/horizon.hpp"

namespace roofyield {

enum class Tracking : std::uint8_t { fixed, inclined_axis, vertical_axis, two_axis };

/// How modules are held. For an inclined axis, tilt and azimuth are those of the modules at rest.
struct Plane {
  double tilt_deg = 0;
  double azimuth_deg = 180;
  Tracking tracking = Tracking::fixed;
  double most_rotation_deg = 60;  ///< About an inclined axis. Trackers do not backtrack.
  double ground_cover = 0;        ///< Module width over row pitch in a field of rows; 0 when nothing is in front.

  bool operator==(const Plane&) const = default;
};

inline double towards_equator_deg(double latitude_deg) { return latitude_deg < 0 ? 0 : 180; }

/// A rule of thumb for the best tilt, for when the climate is not known. An assumption.
inline double rough_tilt_deg(double latitude_deg) { return 0.8 * std::abs(latitude_deg); }

Direction normal_of(const Plane& plane, const Direction& sun);

/// Martin and Ruiz's angular loss coefficient for ordinary glass.
inline constexpr float glass_a_r = 0.16F;

/// The share of a beam that gets past the glass, against a beam square on (Martin and Ruiz 2001).
inline float beam_transmission(float cos_incidence) {
  constexpr float square_on = 0.99806955F;  // 1 - exp(-1 / glass_a_r)
  return (1 - fast_exp(cos_incidence * (-1 / glass_a_r))) * (1 / square_on);
}

/// What a plane gets of each diffuse source, and how much of that passes the glass (Martin and Ruiz 2005).
struct DiffuseView {
  float sky, horizon, ground;
  float sky_transmission, ground_transmission;
};

/// The ground cover of a system that takes `module_share` of its roof and has no layout. Trackers then shade each
/// other, while a fixed plane may be the roof's own.
inline double ground_cover_by_share(Tracking tracking, double module_share) {
  return tracking != Tracking::fixed && module_share > 0 ? std::min(module_share, 1.0) : 0;
}

DiffuseView diffuse_view(const Direction& normal, double ground_cover);

/// The share of an even sky's irradiance on the horizontal that a plane loses behind the horizon.
double hidden_sky(const Horizon& horizon, const Direction& normal);

/// The share of the bright band low in the sky (Perez's lowest 6.5 degrees) that a plane still sees.
double open_band(const Horizon& horizon, const Direction& normal);

}  // namespace roofyield
