#include "geo/clip.hpp"

namespace roofyield {
namespace {

/// Keeps the side of `limit` on which `sign * (coordinate - limit)` is not negative. Rings here are open.
void clip_side(const std::vector<Point>& ring, double Point::*axis, double limit, double sign,
               std::vector<Point>& kept) {
  kept.clear();
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point from = ring[i == 0 ? ring.size() - 1 : i - 1];
    const Point to = ring[i];
    const bool to_inside = sign * (to.*axis - limit) >= 0;
    if ((sign * (from.*axis - limit) >= 0) != to_inside) {
      const double t = (limit - from.*axis) / (to.*axis - from.*axis);
      kept.push_back({from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)});
      kept.back().*axis = limit;
    }
    if (to_inside) kept.push_back(to);
  }
}

}  // namespace

void append_clipped_ring(std::span<const Point> ring, bool is_hole, Point direction, double limit, Shape& clipped) {
  std::vector<Point>& kept = clipped.points;
  const std::size_t start = kept.size();
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const double from = dot(ring[i - 1], direction) - limit;
    const double to = dot(ring[i], direction) - limit;
    if (from >= 0) kept.push_back(ring[i - 1]);
    if ((from >= 0) != (to >= 0)) kept.push_back(ring[i - 1] + from / (from - to) * (ring[i] - ring[i - 1]));
  }
  if (kept.size() < start + 3) return kept.resize(start);
  kept.push_back(kept[start]);
  clipped.end_ring(is_hole);
}

Shape clip_to_box(const Shape& shape, const Box& box) {
  Shape clipped;
  if (!shape.is_polygonal()) {
    std::ranges::copy_if(shape.points, std::back_inserter(clipped.points), [&](Point p) {
      return p.x >= box.min_x && p.x < box.max_x && p.y >= box.min_y && p.y < box.max_y;
    });
  }
  std::vector<Point> a;
  std::vector<Point> b;
  a.reserve(shape.points.size() + 4);
  b.reserve(a.capacity());
  clipped.points.reserve(a.capacity());
  for (const Ring& ring : shape.rings) {
    a.assign(shape.of(ring).begin(), shape.of(ring).end() - 1);
    clip_side(a, &Point::y, box.min_y, 1, b);
    clip_side(b, &Point::y, box.max_y, -1, a);
    clip_side(a, &Point::x, box.min_x, 1, b);
    clip_side(b, &Point::x, box.max_x, -1, a);
    if (a.size() < 3) continue;
    clipped.points.insert(clipped.points.end(), a.begin(), a.end());
    clipped.points.push_back(a.front());
    clipped.end_ring(ring.hole);
  }
  return clipped;
}

}  // namespace roofyield
