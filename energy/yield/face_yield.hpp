#pragma once

#include <vector>

#include "energy/yield/pv_array.hpp"
#include "roof/shade/measured_shade.hpp"

namespace roofyield {

/// What one face receives, and what it adds to a system.
struct FaceYield {
  double surface_kwh_m2 = missing;  ///< A year's irradiation on its own plane, after shade.
  double shade_loss = missing;      ///< The share of that irradiation that shade took.
  double modules = missing;         ///< Missing on a roof without a layout.
  double capacity_kwp = missing;
  double energy_kwh = missing;
};

/// The yearly irradiation on one face's own plane, behind one horizon after another.
class FaceIrradiation {
 public:
  FaceIrradiation(const Face& face, const PvSystem& system, const Sunshine& sunshine);

  /// Behind only the terrain and the user's horizon. Missing for a method that knows no irradiation.
  double open_kwh_m2() const { return open_kwh_m2_; }
  double share_left(const Horizon& horizon);

 private:
  const Sunshine& sunshine_;
  Horizon base_horizon_;
  PvSystem surface_;
  double open_kwh_m2_;
  double open_level_ = missing;
};

struct CellIrradiation {
  int column, row;  ///< In the surface's grid.
  float kwh_m2;
};

/// For each cell of the surface whose centre is on a face of the roof, which must have a surface. `tracer` is set to
/// that surface, or is null to leave shade out.
std::vector<CellIrradiation> irradiate_cells(const Roof& roof, const HorizonTracer* tracer, const PvSystem& system,
                                             const Sunshine& sunshine);

/// Sets the irradiation of each face. `system` is the one that the settings describe.
void find_face_irradiation(const Roof& roof, const PvSystem& system, const Sunshine& sunshine,
                           std::span<FaceYield> faces);

/// Shares a system's modules, capacity and energy among the faces, so that they add up to it.
void share_among_faces(const Roof& roof, const PvArray& array, const ArrayOutput& output, std::span<FaceYield> faces);

/// The same for a roof without a yield, whose faces have only a capacity.
void share_among_faces(const Roof& roof, std::span<FaceYield> faces);

}  // namespace roofyield
