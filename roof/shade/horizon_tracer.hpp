#pragma once

#include <array>
#include <vector>

#include "core/memo.hpp"
#include "geo/height_patch.hpp"
#include "geo/horizon.hpp"
#include "geo/plane_fit.hpp"

namespace roofyield {

/// Finds horizons in a patch of heights, for one thread. Everything in the patch is opaque, and gaps hide nothing.
///
/// A ray goes out at every 5 degrees, in steps that grow with the distance. The cells that it meets are the same from
/// every cell of a grid, so they are listed once and each horizon is a run of look-ups.
class HorizonTracer {
 public:
  explicit HorizonTracer(double radius_m) : radius_m_(radius_m) {}

  /// Later calls are about this patch, which must outlive them.
  void set_patch(const HeightPatch& patch);
  /// From `eye_m` above a place on a roof's plane. What lies under that plane hides nothing from it, and is left out.
  void trace(Point place, const SlopedPlane& plane, double eye_m, Horizon& horizon) const;

 private:
  static constexpr int rays = Horizon::usual_steps;

  /// The cells that the rays meet at one distance.
  struct Circle {
    std::array<int, rays> columns, rows;
    std::array<float, rays> per_metre;  ///< One over the distance along the ray.
    std::array<float, rays> aside_m;    ///< How far the cell's centre is to the right of the ray.
    double radius_m;
    int reach;  ///< The most columns or rows that any of them is away.
  };

  std::vector<Circle> circles_for(const CellFrame& cells) const;

  double radius_m_;
  Memo<std::array<double, 4>, std::vector<Circle>> circles_by_grid_{16};
  const HeightPatch* patch_ = nullptr;
  const std::vector<Circle>* circles_ = nullptr;
  std::vector<int> offsets_;  ///< Of each circle's cells, in the patch.
};

}  // namespace roofyield
