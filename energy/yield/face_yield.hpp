#pragma once

#include <vector>

#include "energy/yield/pv_array.hpp"

namespace roofyield {

/// What one face receives, and what it adds to a system.
struct FaceYield {
  double surface_kwh_m2 = missing;  ///< A year's irradiation on its own plane, after shade.
  double shade_loss = missing;      ///< The share of that irradiation that shade took.
  double modules = missing;         ///< Missing on a roof without a layout.
  double capacity_kwp = missing;
  double energy_kwh = missing;
};

/// Sets the irradiation of each face. `system` is the one that the settings describe.
void find_face_irradiation(const Roof& roof, const PvSystem& system, YieldModel& model, std::span<FaceYield> faces);

/// Shares a system's modules, capacity and energy among the faces, so that they add up to it.
void share_among_faces(const Roof& roof, const PvArray& array, const ArrayOutput& output, std::span<FaceYield> faces);

/// The same for a roof without a yield, whose faces have only a capacity.
void share_among_faces(const Roof& roof, std::span<FaceYield> faces);

}  // namespace roofyield
