#pragma once

#include <span>

#include "roof/calibration/calibration.hpp"

namespace roofyield {

struct MeasuredRoof {
  std::string use;  ///< A `use_key`.
  double area_m2, capacity_kwp, relative_yield;

  /// The capacity that would give this roof's energy on the place's best plane.
  double best_plane_kwp() const { return capacity_kwp * relative_yield; }
};

/// A use with fewer roofs gets no classes of its own, and a class with fewer is thin.
inline constexpr int ample_roofs = 30;
inline constexpr int least_measured_roofs = 5;

/// The order that the functions below need. It does not depend on the order in which the roofs were read.
void sort_by_area(std::vector<MeasuredRoof>& roofs);

/// Each class's ratios are sums over sums, so that the classes give the measured roofs their own total.
std::vector<RoofClass> fit_classes(std::span<const MeasuredRoof> roofs);

/// Errors in the energy of roofs that the fit did not see, as shares.
struct CrossValidation {
  double total_rms;  ///< Of the total of a fifth of the roofs.
  double by_roof;    ///< The sum of each roof's absolute error, over the total.
};

/// Predicts each fifth of the roofs from the rest, for several seeded divisions into fifths.
CrossValidation cross_validate(std::span<const MeasuredRoof> roofs);

}  // namespace roofyield
