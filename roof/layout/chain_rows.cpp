#include "roof/layout/chain_rows.hpp"

#include "core/vector_math.hpp"

namespace roofyield {
namespace {

double greater(double a, double b) { return a > b ? a : b; }
double lesser(double a, double b) { return a < b ? a : b; }

/// The greatest x that is within `setback` of a chain, in each row. It lies on the circle round a vertex, or on an
/// edge that has been moved by the set-back. A pass is a run of edges near the row, so each edge that is near adds
/// one, and each vertex that joins two of them takes one away.
ChainRows::Lanes reach_of_chain(std::span<const ChainRows::Edge> chain, const ChainRows::Lanes& lows, double depth,
                                double setback, ChainRows::Lanes& passes) {
  ChainRows::Lanes reach;
  reach.fill(-HUGE_VAL);
  for (const ChainRows::Edge& edge : chain) {
    const Point end = edge.end;
    const double low_y = edge.low.y;
    const double high_y = edge.high_y;
    const double x_per_y = edge.x_per_y;
    const Point start = edge.low + setback * edge.normal;
    const double end_y = edge.high_y + setback * edge.normal.y;
#pragma omp simd
    for (std::size_t lane = 0; lane < ChainRows::lanes; ++lane) {
      const double low = lows[lane];
      const double high = low + depth;
      const double away = greater(greater(low - end.y, end.y - high), 0);
      const double round_end = end.x + std::sqrt(greater(setback * setback - away * away, 0));
      const double first = greater(low, start.y);
      const double last = lesser(high, end_y);
      const double side = start.x + greater((first - start.y) * x_per_y, (last - start.y) * x_per_y);
      const double gap = greater(low - high_y, low_y - high);
      reach[lane] =
          greater(reach[lane], greater(away <= setback ? round_end : -HUGE_VAL, first <= last ? side : -HUGE_VAL));
      passes[lane] += (gap <= setback ? 1.0 : 0.0) - (away <= setback ? 1.0 : 0.0);
    }
  }
  return reach;
}

ChainRows::Edge chain_edge(Point from, Point to) {
  const double rise = to.y - from.y;
  const Point step{std::copysign(1.0, rise) * (to.x - from.x), std::abs(rise)};
  const double per_length = 1 / greater(length_of(step), 1e-300);
  return {.end = to,
          .low = {rise > 0 ? from.x : to.x, lesser(from.y, to.y)},
          .high_y = greater(from.y, to.y),
          .normal = {step.y * per_length, -step.x * per_length},
          .x_per_y = step.y > 1e-12 ? step.x / step.y : 0};
}

}  // namespace

void ChainRows::set(std::span<const Point> ring) {
  const std::size_t count = ring.size() - 1;
  std::size_t top = 0;
  std::size_t bottom = 0;
  for (std::size_t i = 1; i < count; ++i) {
    top = ring[i].y > ring[top].y ? i : top;
    bottom = ring[i].y < ring[bottom].y ? i : bottom;
  }
  // An anticlockwise ring goes down its left side.
  const bool is_anticlockwise = signed_area(ring) > 0;
  const std::size_t first = is_anticlockwise ? top : bottom;
  const std::size_t last = is_anticlockwise ? bottom : top;
  left_edges_ = last >= first ? last - first : last + count - first;
  edges_.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t at = first + i < count ? first + i : first + i - count;
    const double mirror = i < left_edges_ ? 1 : -1;
    edges_[i] = chain_edge({mirror * ring[at].x, ring[at].y}, {mirror * ring[at + 1].x, ring[at + 1].y});
  }
}

ROOFYIELD_VECTORISED ChainRows::Clear ChainRows::clear_of(const Lanes& low, double depth, double setback) const {
  const std::span<const Edge> edges(edges_);
  Lanes passes{};
  const Lanes from = reach_of_chain(edges.first(left_edges_), low, depth, setback, passes);
  Lanes to = reach_of_chain(edges.subspan(left_edges_), low, depth, setback, passes);
  for (double& x : to) x = -x;
  return {from, to, passes};
}

}  // namespace roofyield
