#include "geo/plane_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/units.hpp"

namespace roofyield {

double SlopedPlane::tilt_deg() const { return degrees(std::atan(slope())); }

double cosine_between(const SlopedPlane& a, const SlopedPlane& b) {
  return (1 + dot(a.gradient, b.gradient)) /
         std::sqrt((1 + dot(a.gradient, a.gradient)) * (1 + dot(b.gradient, b.gradient)));
}

void PlaneFit::add(const PlaneFit& other) {
  count_ += other.count_;
  x_ += other.x_;
  y_ += other.y_;
  z_ += other.z_;
  xx_ += other.xx_;
  xy_ += other.xy_;
  yy_ += other.yy_;
  xz_ += other.xz_;
  yz_ += other.yz_;
  zz_ += other.zz_;
}

std::optional<PlaneFit::Result> PlaneFit::solve() const {
  if (count_ < 4) return std::nullopt;
  const double each = 1 / count_;
  const double xx = xx_ - x_ * x_ * each;
  const double xy = xy_ - x_ * y_ * each;
  const double yy = yy_ - y_ * y_ * each;
  const double xz = xz_ - x_ * z_ * each;
  const double yz = yz_ - y_ * z_ * each;
  const double determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-7 * (xx + yy) * (xx + yy))) return std::nullopt;
  const Point gradient = 1 / determinant * Point{xz * yy - yz * xy, yz * xx - xz * xy};
  const double squares = zz_ - z_ * z_ * each - dot(gradient, {xz, yz});
  return Result{{(z_ - dot(gradient, {x_, y_})) * each, gradient}, std::sqrt(std::max(squares, 0.0) / (count_ - 3))};
}

}  // namespace roofyield
