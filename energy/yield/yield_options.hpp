#pragma once

#include <string>
#include <vector>

#include "energy/physics/module.hpp"
#include "energy/physics/plane.hpp"
#include "energy/physics/sky.hpp"

namespace roofyield {

enum class Method : std::uint8_t { automatic, atlas, simple, hourly, table, given };
enum class Optimize : std::uint8_t { none, tilt, both };

struct SystemOptions {
  double capacity_kwp{};
  double efficiency{};
  double performance_ratio{};
  Plane plane;  ///< Its angles are missing where they are unset.
  Optimize optimize{};
  Mounting mounting{};
  Technology technology{};
  double temperature_coefficient{};
  double dc_ac_ratio{};
  std::string inverters;
  double albedo{};
  std::vector<float> horizon_deg;
  Losses losses;
};

struct EnergyOptions {
  Method method{};
  double yield_kwh_kwp{};
  double ghi_kwh_m2_day = missing;
  SkyModel sky{};
  bool tilt_correction{};
  bool split_ghi{};
  bool apply_losses{};
  std::string table, region;
  double calibration{};
  double uncertainty{};
};

}  // namespace roofyield
