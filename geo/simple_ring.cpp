#include "geo/simple_ring.hpp"

#include <array>
#include <cmath>

namespace roofyield {
namespace {

constexpr std::size_t most_edges = 96;

/// +1 when `c` is left of the line from `a` to `b`, -1 when right, and 0 when rounding could hide which.
int side(Point a, Point b, Point c) {
  const double left = (b.x - a.x) * (c.y - a.y);
  const double right = (b.y - a.y) * (c.x - a.x);
  const double doubt = 1e-14 * (std::abs(left) + std::abs(right));
  return static_cast<int>(left - right > doubt) - static_cast<int>(right - left > doubt);
}

/// Seen from the mean of its vertices, every edge goes the same way, and the ring goes round once.
bool is_star_shaped(std::span<const Point> ring) {
  const std::size_t edges = ring.size() - 1;
  Point sum{0, 0};
  for (const Point point : ring.first(edges)) sum = sum + point;
  const Point centre = 1 / static_cast<double>(edges) * sum;
  int turns = 0;
  int crossings = 0;
  for (std::size_t i = 0; i < edges; ++i) {
    turns += side(centre, ring[i], ring[i + 1]);
    crossings += static_cast<int>((ring[i].y > centre.y) != (ring[i + 1].y > centre.y));
  }
  return static_cast<std::size_t>(std::abs(turns)) == edges && crossings == 2;
}

}  // namespace

bool is_surely_simple(std::span<const Point> ring) {
  const std::size_t edges = ring.size() - 1;
  if (ring.size() < 4 || edges > most_edges) return false;
  if (is_star_shaped(ring)) return true;
  if (edges == 3) return false;

  // An edge that doubles back on its neighbour also touches the next but one, so neighbours need no test.
  struct Span {
    double min_x, max_x, min_y, max_y;
  };
  std::array<Span, most_edges> spans;
  for (std::size_t i = 0; i < edges; ++i) {
    const Point a = ring[i];
    const Point b = ring[i + 1];
    const Span mine = spans[i] = {std::min(a.x, b.x), std::max(a.x, b.x), std::min(a.y, b.y), std::max(a.y, b.y)};
    for (std::size_t j = i + 1 == edges ? 1 : 0; j + 1 < i; ++j) {
      const Span& other = spans[j];
      const double gap = std::max(std::max(mine.min_x - other.max_x, other.min_x - mine.max_x),
                                  std::max(mine.min_y - other.max_y, other.min_y - mine.max_y));
      if (gap > 0) continue;
      const Point c = ring[j];
      const Point d = ring[j + 1];
      if (side(a, b, c) * side(a, b, d) != 1 && side(c, d, a) * side(c, d, b) != 1) return false;
    }
  }
  return true;
}

std::size_t count_crossings(const Shape& shape, std::size_t most) {
  std::vector<std::pair<Point, Point>> edges;
  std::size_t crossings = 0;
  for (const Ring& ring : shape.rings) {
    for (std::uint32_t i = ring.begin + 1; i < ring.end && crossings < most; ++i) {
      const Point a = shape.points[i - 1];
      const Point b = shape.points[i];
      for (const auto& [c, d] : edges)
        crossings += side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0 ? 1 : 0;
      edges.emplace_back(a, b);
    }
  }
  return crossings;
}

}  // namespace roofyield
