#include "vector/city/plan_view.hpp"

#include <cmath>

#include "geo/simple_ring.hpp"

namespace roofyield::city {
namespace {

/// A shape is the signed sum of the strips that lie under its edges.
struct Strip {
  Point left, right;
  double sign;

  double top_at(double x) const { return left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x); }
};

std::vector<Strip> strips_of(const Shape& shape, const MetricFrame& frame) {
  std::vector<Strip> strips;
  for (const Ring& ring : shape.rings) {
    const std::span<const Point> points = shape.of(ring);
    const double sign = (signed_area(points) > 0) == ring.hole ? 1 : -1;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Point from = frame.metres(points[i - 1]);
      const Point to = frame.metres(points[i]);
      if (from.x < to.x) strips.push_back({from, to, sign});
      if (from.x > to.x) strips.push_back({to, from, -sign});
    }
  }
  return strips;
}

/// The integral of the lower of two edges, over the x that they share.
double area_under_both(const Strip& a, const Strip& b) {
  const double from = std::max(a.left.x, b.left.x);
  const double to = std::min(a.right.x, b.right.x);
  if (from >= to) return 0;
  const double gap_from = a.top_at(from) - b.top_at(from);
  const double gap_to = a.top_at(to) - b.top_at(to);
  const double gaps = std::abs(gap_from) + std::abs(gap_to);
  const double mean_gap = gap_from * gap_to >= 0 ? gaps / 2 : (gap_from * gap_from + gap_to * gap_to) / (2 * gaps);
  const double middle = (from + to) / 2;
  return (to - from) * (a.top_at(middle) + b.top_at(middle) - mean_gap) / 2;
}

}  // namespace

Shape PlanView::outline(const Polygon3& polygon) const {
  Shape shape;
  for (const std::vector<Vertex>& ring : polygon) {
    std::vector<Point> points;
    for (const Vertex& vertex : ring) points.push_back({vertex.x, vertex.y});
    if (!points.empty()) points.push_back(points.front());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    if (points.size() < 4 && shape.empty()) return {};
    if (points.size() < 4) continue;
    shape.points.insert(shape.points.end(), points.begin(), points.end());
    shape.end_ring(!shape.rings.empty());
  }
  if (shape.empty()) return {};
  shape.measure();
  if (shape.rings.size() > 1 || !is_surely_simple(shape.points)) geos_.repair(shape);
  return shape;
}

bool PlanView::may_overlap(const Shape& a, const Shape& b) const {
  constexpr std::size_t most_edge_pairs = 100'000;  // GEOS is the faster beyond this.
  constexpr double least_overlap_m2 = 1e-6;
  if (a.empty() || b.empty() || !a.box.touches(b.box)) return false;
  if (a.points.size() * b.points.size() > most_edge_pairs) return true;
  const std::vector<Strip> others = strips_of(b, frame_);
  double overlap_m2 = 0;
  for (const Strip& strip : strips_of(a, frame_)) {
    for (const Strip& other : others) overlap_m2 += strip.sign * other.sign * area_under_both(strip, other);
  }
  return overlap_m2 > least_overlap_m2;
}

double PlanView::area_m2(std::span<const Point> ring) const {
  return std::abs(signed_area(ring)) * frame_.metres_per_unit.x * frame_.metres_per_unit.y;
}

Shape PlanView::without_slivers(const Shape& shape, double least_area_m2) const {
  constexpr double least_width_m = 0.03;
  Shape kept;
  for (auto shell = shape.rings.begin(); shell != shape.rings.end();) {
    const auto end = std::find_if(shell + 1, shape.rings.end(), [](const Ring& ring) { return !ring.hole; });
    std::vector<Ring> rings;
    double net_area_m2 = 0;
    double net_perimeter_m = 0;
    for (const Ring& ring : std::span(shell, end)) {
      const double area = area_m2(shape.of(ring));
      const double perimeter = perimeter_m(shape.of(ring));
      if (ring.hole && 2 * area < least_width_m * perimeter) continue;
      rings.push_back(ring);
      net_area_m2 += ring.hole ? -area : area;
      net_perimeter_m += perimeter;
    }
    shell = end;
    if (net_area_m2 < least_area_m2 || 2 * net_area_m2 < least_width_m * net_perimeter_m) continue;
    for (const Ring& ring : rings) {
      const std::span<const Point> points = shape.of(ring);
      kept.points.insert(kept.points.end(), points.begin(), points.end());
      kept.end_ring(ring.hole);
    }
  }
  kept.measure();
  return kept;
}

double PlanView::perimeter_m(std::span<const Point> ring) const {
  double sum = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point from = frame_.metres(ring[i - 1]);
    const Point to = frame_.metres(ring[i]);
    sum += std::hypot(to.x - from.x, to.y - from.y);
  }
  return sum;
}

}  // namespace roofyield::city
