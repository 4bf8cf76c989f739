#pragma once

#include <optional>

#include "geo/shape.hpp"

namespace roofyield {

/// A height that changes evenly over the ground.
struct SlopedPlane {
  double height = 0;  ///< At the origin.
  Point gradient{};   ///< The rise for each metre east and north.

  double height_at(Point place) const { return height + dot(gradient, place); }
  double slope() const { return length_of(gradient); }
  double tilt_deg() const;
};

/// Between the normals of two planes.
double cosine_between(const SlopedPlane& a, const SlopedPlane& b);

/// The running sums from which a plane is fitted by least squares, with errors measured vertically.
class PlaneFit {
 public:
  struct Result {
    SlopedPlane plane;
    double rms;  ///< Of the residuals, allowing for the three fitted numbers.
  };

  void add(Point place, double height) {
    count_ += 1;
    x_ += place.x;
    y_ += place.y;
    z_ += height;
    xx_ += place.x * place.x;
    xy_ += place.x * place.y;
    yy_ += place.y * place.y;
    xz_ += place.x * height;
    yz_ += place.y * height;
    zz_ += height * height;
  }
  void add(const PlaneFit& other);

  double count() const { return count_; }
  Point centre() const { return {x_ / count_, y_ / count_}; }
  /// Nothing for fewer than four points, or for points on one line.
  std::optional<Result> solve() const;

 private:
  double count_ = 0, x_ = 0, y_ = 0, z_ = 0, xx_ = 0, xy_ = 0, yy_ = 0, xz_ = 0, yz_ = 0, zz_ = 0;
};

}  // namespace roofyield
