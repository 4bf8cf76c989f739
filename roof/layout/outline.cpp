#include "roof/layout/outline.hpp"

#include <cmath>

namespace roofyield {
namespace {

/// Calls `visit` with the unit direction and the length of each outer wall.
template <class Visit>
void each_wall(const Shape& shape, const Visit& visit) {
  for (const Ring& ring : shape.rings) {
    for (std::uint32_t i = ring.begin; !ring.hole && i + 1 < ring.end; ++i) {
      const Point step{shape.points[i + 1].x - shape.points[i].x, shape.points[i + 1].y - shape.points[i].y};
      const double length = std::sqrt(step.x * step.x + step.y * step.y);
      if (length > 0) visit(Point{step.x / length, step.y / length}, length);
    }
  }
}

/// See Outline::Part::convex_turn. The ring must not cross itself.
int convex_turn_of(std::span<const Point> ring) {
  bool turns_left = false;
  bool turns_right = false;
  Point before = ring.back() - ring[ring.size() - 2];
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point step = ring[i] - ring[i - 1];
    const double turn = cross(before, step);
    // A repeated vertex hides the turn that is made at it, and a ring that doubles back has none to measure.
    if (std::abs(turn) < 1e-9 && dot(before, step) < 1e-9) return 0;
    turns_left |= turn > 0;
    turns_right |= turn < 0;
    before = step;
  }
  return static_cast<int>(turns_left) - static_cast<int>(turns_right);
}

/// At four times its angle, a direction is the same for all the walls of a right-angled building.
Point fourfold(Point p) {
  const Point twice{p.x * p.x - p.y * p.y, 2 * p.x * p.y};
  return {twice.x * twice.x - twice.y * twice.y, 2 * twice.x * twice.y};
}

}  // namespace

Point across_main_axis(const Shape& metres) {
  Point usual{0, 0};
  each_wall(metres, [&](Point direction, double length) {
    usual = {usual.x + length * fourfold(direction).x, usual.y + length * fourfold(direction).y};
  });
  // The longest wall of those that agree with the rest.
  const double strength = std::sqrt(usual.x * usual.x + usual.y * usual.y) + 1e-9;
  Point wall{0, 1};
  double best = 0;
  each_wall(metres, [&](Point direction, double length) {
    const double score =
        length * (1.2 + (fourfold(direction).x * usual.x + fourfold(direction).y * usual.y) / strength);
    if (score <= best) return;
    best = score;
    wall = direction;
  });
  Box box;
  for (const Point& point : metres.points) box.add(turned(point, wall));
  const bool square = std::abs(box.width() - box.height()) < 0.01 * box.width();
  return (square ? std::abs(wall.y) >= std::abs(wall.x) : box.width() > box.height()) ? wall : Point{-wall.y, wall.x};
}

void Outline::set(const Shape& metres, Point facing) {
  edges_.clear();
  parts_.clear();
  for (const Ring& ring : metres.rings) {
    if (!ring.hole) parts_.push_back({edges_.size(), 0, {}});
    Point from = turned(metres.points[ring.begin], facing);
    for (std::uint32_t i = ring.begin + 1; i < ring.end; ++i) {
      const Point to = turned(metres.points[i], facing);
      const Point low = from.y < to.y ? from : to;
      const Point high = from.y < to.y ? to : from;
      const Point step{high.x - low.x, high.y - low.y};
      const double length = std::sqrt(step.x * step.x + step.y * step.y);
      const double per_y = step.y > 1e-12 ? 1 / step.y : 0;
      if (length > 0) edges_.push_back({low, high, {step.y / length, -step.x / length}, step.x * per_y, from.y < to.y});
      parts_.back().box.add(to);
      from = to;
    }
    parts_.back().end_edge = edges_.size();
    parts_.back().convex_turn = ring.hole ? 0 : convex_turn_of(metres.of(ring));
  }
  if (blocks_.size() < edges_.size()) blocks_.resize(edges_.size());
}

/// All within `setback` of an edge is convex, so a row meets it in one stretch, which ends on one of its two straight
/// sides or its two round ends.
Stretch Outline::reach_of(const Edge& edge, double low, double high, double setback) {
  if (edge.low.y + setback < low && high < edge.high.y - setback) {  // Most edges pass right through the row.
    const double middle = edge.low.x + ((low + high) / 2 - edge.low.y) * edge.x_per_y;
    const double half = (high - low) / 2 * std::abs(edge.x_per_y) + setback / edge.normal.x;
    return {middle - half, middle + half};
  }
  Stretch reach{HUGE_VAL, -HUGE_VAL};
  const auto include = [&](double a, double b) {
    reach = {std::min(reach.from, std::min(a, b)), std::max(reach.to, std::max(a, b))};
  };
  for (const Point& end : {edge.low, edge.high}) {
    const double away = std::max(std::max(low - end.y, end.y - high), 0.0);
    if (away > setback) continue;
    const double half = std::sqrt(setback * setback - away * away);
    include(end.x - half, end.x + half);
  }
  for (const double side : {-setback, setback}) {
    const Point start{edge.low.x + side * edge.normal.x, edge.low.y + side * edge.normal.y};
    const double first = std::max(low, start.y);
    const double last = std::min(high, edge.high.y + side * edge.normal.y);
    if (first <= last) include(start.x + (first - start.y) * edge.x_per_y, start.x + (last - start.y) * edge.x_per_y);
  }
  return reach;
}

/// What a set-back leaves of a convex polygon is bounded by its edges, each moved inwards. So every edge is just a
/// limit on x, from the left or from the right.
const std::vector<Stretch>& Outline::clear_in_convex(const Part& part, double low, double high, double setback) {
  clear_.clear();
  if (low < part.box.min_y + setback || high > part.box.max_y - setback) return clear_;
  Stretch clear{-HUGE_VAL, HUGE_VAL};
  for (std::size_t i = part.first_edge; i < part.end_edge; ++i) {
    const Edge& edge = edges_[i];
    if (edge.high.y - edge.low.y <= 1e-12) continue;  // It is the top or the bottom of the box.
    const double middle = edge.low.x + ((low + high) / 2 - edge.low.y) * edge.x_per_y;
    const double half = (high - low) / 2 * std::abs(edge.x_per_y) + setback / edge.normal.x;
    if (edge.rises == (part.convex_turn > 0)) {
      clear.to = std::min(clear.to, middle - half);
    } else {
      clear.from = std::max(clear.from, middle + half);
    }
  }
  if (clear.from < clear.to) clear_.push_back(clear);
  return clear_;
}

const std::vector<Stretch>& Outline::clear_stretches(const Part& part, double low, double high, double setback) {
  if (part.convex_turn != 0) return clear_in_convex(part, low, high, setback);
  std::size_t count = 0;
  const double middle = (low + high) / 2;
  for (std::size_t i = part.first_edge; i < part.end_edge; ++i) {
    const Edge& edge = edges_[i];
    if (edge.low.y > high + setback || edge.high.y < low - setback) continue;
    const Stretch reach = reach_of(edge, low, high, setback);
    if (reach.from <= reach.to) blocks_[count++] = {reach, edge.low.y <= middle && middle < edge.high.y};
  }
  const std::span<Block> blocks(blocks_.data(), count);
  if (count > 2) {
    std::sort(blocks.begin(), blocks.end(),
              [](const Block& a, const Block& b) { return a.stretch.from < b.stretch.from; });
  } else if (count == 2 && blocks[1].stretch.from < blocks[0].stretch.from) {
    std::swap(blocks[0], blocks[1]);
  }
  clear_.clear();
  bool inside = false;
  double blocked_to = -HUGE_VAL;
  for (const Block& block : blocks) {
    if (inside && block.stretch.from > blocked_to) clear_.push_back({blocked_to, block.stretch.from});
    blocked_to = std::max(blocked_to, block.stretch.to);
    inside ^= block.crosses;
  }
  return clear_;
}

}  // namespace roofyield
