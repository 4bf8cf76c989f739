#pragma once

#include <cstdint>
#include <string>

#include "core/units.hpp"
#include "roof/calibration/calibration.hpp"

namespace roofyield {

enum class RoofShape : std::uint8_t { automatic, flat, gable, plane };
enum class Racks : std::uint8_t { tilted, east_west };
enum class RowAxis : std::uint8_t { equator, building };
enum class ModuleTurn : std::uint8_t { best, portrait, landscape };

struct LayoutOptions {
  double module_length_m{}, module_width_m{}, module_gap_m{};
  ModuleTurn turn{};
  double setback_m{}, aisle_m{};
  double obstacle_share{};
  double sun_height_deg{};
  Racks racks{};
  RowAxis rows{};
  double obstacle_gap_m{};

  double module_m2() const { return module_length_m * module_width_m; }
};

struct RoofOptions {
  double area_m2 = missing;  ///< Replaces the footprint's own.
  double usable_fraction = missing;
  std::string use, shares_by_use, shares_by_size;

  RoofShape shape{};
  LayoutOptions layout;
  bool row_loss{};
  double least_kwp{}, least_yield_share{};

  bool shade{}, measured_shade{}, overlaps{};
  double height_m{}, default_height_m{}, shade_radius_m{};

  double implausible_m2{};
  Calibration calibration;
};

/// Modules are rated at 1 kW of irradiance on each square metre.
inline double capacity_kwp(double module_area_m2, double efficiency) { return module_area_m2 * efficiency; }

}  // namespace roofyield
