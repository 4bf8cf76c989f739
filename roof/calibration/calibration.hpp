#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "core/units.hpp"

namespace roofyield {

/// Standard deviations, as shares of a class's mean: of that mean, and of one roof about it.
struct RatioErrors {
  double shared = 0, own = 0;
};

/// What measured roofs of one use and range of sizes were like.
struct RoofClass {
  std::string use{};             ///< In lower case. Empty for every use without classes of its own.
  double largest_m2 = HUGE_VAL;  ///< Of a footprint. The class starts where the one before it ends.
  int roofs = 0;
  double kwp_per_m2 = 0;
  double relative_yield = 0;  ///< Over the yield of the place's best plane.
  RatioErrors energy{}, capacity{};
};

struct Calibration {
  std::vector<RoofClass> classes{};  ///< By use, then by size. Empty when there is no calibration.
  double efficiency = 0;             ///< Of the modules that gave `kwp_per_m2`.
  double latitude_deg = missing;     ///< Of the measured roofs.
  std::string use{};                 ///< Of the roof in hand.
};

/// A use as classes are named: trimmed and in lower case.
std::string use_key(std::string_view use);

/// The position of the class for a footprint. `use` is a `use_key`. The classes must have some for the empty use.
std::size_t find_class(const std::vector<RoofClass>& classes, const std::string& use, double area_m2);

}  // namespace roofyield
