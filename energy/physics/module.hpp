#pragma once

#include <array>
#include <cstdint>

#include "core/units.hpp"
#include "core/vector_math.hpp"

namespace roofyield {

enum class Technology : std::uint8_t { crystalline, crystalline_2025, cis, cdte, linear };
enum class Mounting : std::uint8_t { free, rack, flush, floating };

/// The coefficients of one kind of module on one kind of mounting.
struct Module {
  std::array<float, 6> k{};  ///< Huld's k1 to k6, for efficiency relative to the rating.
  float u0 = 0, u1 = 0;      ///< Faiman's heat loss, in W/m2/K and W/m2/K for each m/s of wind.

  /// Faiman 2008.
  float temperature_c(float poa_w_m2, float air_c, float wind_m_s) const {
    return air_c + poa_w_m2 / (u0 + u1 * wind_m_s);
  }

  static float log_suns(float absorbed_w_m2) { return fast_log(most(absorbed_w_m2 * 1e-3F, 1e-6F)); }
  /// DC kW for each kWp, from the light that passes the glass and `l`, its `log_suns` (Huld and others 2011).
  float power(float absorbed_w_m2, float l, float module_c) const {
    const float suns = absorbed_w_m2 * 1e-3F;
    const float t = module_c - 25;
    return most(0, suns * (1 + l * (k[0] + l * k[1]) + t * (k[2] + l * (k[3] + l * k[4]) + t * k[5])));
  }

  bool operator==(const Module&) const = default;
};

/// PVGIS's coefficients for free and flush mounting. Those for racks and floats are assumptions: halfway between free
/// and flush, and a fifth more cooling than free. `temperature_coefficient`, per kelvin, is for the linear technology.
Module module_of(Technology technology, Mounting mounting, double temperature_coefficient = 0);

/// Shares of the energy that are lost.
struct Losses {
  enum class Combine : std::uint8_t { multiply, add };

  double soiling = 0, shading = 0, mismatch = 0, wiring = 0, inverter = 0, availability = 0, other = 0;
  double temperature = missing;  ///< When given, it stands in for the module's own model.
  Combine combine = Combine::multiply;

  /// The share that is left.
  double factor() const;
};

}  // namespace roofyield
