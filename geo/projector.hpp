#pragma once

#include "geo/crs.hpp"
#include "geo/shape.hpp"

namespace roofyield {

/// Takes every edge of a measured longitude and latitude shape the short way round, so that a ring across the
/// antimeridian runs past it. An edge of exactly one turn, as in a box round the world, stays as it is.
/// A ring that then circles a pole is closed over the pole if `may_circle_pole`, and is otherwise left as given.
void unwrap_longitudes(Shape& shape, double full_turn, bool may_circle_pole);

/// `shape` with vertices added so that no edge is longer than `longest`, or cut into more than 4,096 pieces.
void densify(const Shape& shape, double longest, Shape& dense);

/// Moves shapes from one CRS to another, for one thread. Edges are straight in the first, so long ones are bent.
class Projector {
 public:
  Projector(const Crs& from, const Crs& to);

  bool is_identity() const { return transform_.is_identity(); }
  /// `moved` is left empty when the shape has no place in the target.
  void project(const Shape& shape, Shape& moved);

 private:
  Transform transform_;
  double longest_edge_;
  double full_turn_;
  bool is_to_ease_grid_;
};

}  // namespace roofyield
