#pragma once

#include "energy/physics/sun.hpp"
#include "geo/horizon.hpp"

namespace roofyield {

/// The share of an even sky's irradiance on the horizontal that a plane loses behind the horizon.
double hidden_sky(const Horizon& horizon, const Direction& normal);

/// The share of the bright band low in the sky (Perez's lowest 6.5 degrees) that a plane still sees.
double open_band(const Horizon& horizon, const Direction& normal);

}  // namespace roofyield
