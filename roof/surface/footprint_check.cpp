#include "roof/surface/footprint_check.hpp"

#include <algorithm>
#include <cmath>

#include "core/units.hpp"
#include "geo/plane_fit.hpp"

namespace roofyield {
namespace {

constexpr double ground_search_m = 15;
/// No roof is lower. An assumption.
constexpr double lowest_roof_m = 1.5;

struct EdgePoint {
  Point place;
  Point outwards;
};

/// About one for each metre of the outline, and at most a few hundred.
std::vector<EdgePoint> points_along(const Shape& footprint) {
  const double step_m = std::max(1.0, (footprint.box.width() + footprint.box.height()) / 100);
  std::vector<EdgePoint> points;
  for (const Ring& ring : footprint.rings) {
    const std::span<const Point> corners = footprint.of(ring);
    const double side = (signed_area(corners) > 0) != ring.hole ? 1 : -1;
    double next_m = step_m / 2;
    for (std::size_t i = 1; i < corners.size(); ++i) {
      const double length_m = length_of(corners[i] - corners[i - 1]);
      for (; next_m < length_m; next_m += step_m) {
        const Point along = 1 / length_m * (corners[i] - corners[i - 1]);
        points.push_back({corners[i - 1] + next_m * along, side * Point{along.y, -along.x}});
      }
      next_m -= length_m;
    }
  }
  return points;
}

/// The height above `plane` that a twentieth of the footprint's surroundings lie below.
double lowest_surroundings(const Shape& footprint, const HeightPatch& surface, const SlopedPlane& plane) {
  constexpr int steps = 20;
  const Box box = footprint.box.grown(ground_search_m);
  std::vector<double> heights;
  heights.reserve(steps * steps);
  for (int row = 0; row < steps; ++row) {
    for (int column = 0; column < steps; ++column) {
      const Point place{box.min_x + box.width() * column / (steps - 1), box.min_y + box.height() * row / (steps - 1)};
      if (const double height = surface.at(place); exists(height)) heights.push_back(height - plane.height_at(place));
    }
  }
  if (heights.empty()) return missing;
  const auto low = heights.begin() + std::ssize(heights) / 20;
  std::ranges::nth_element(heights, low);
  return *low;
}

}  // namespace

double ground_height_m(const Shape& footprint, const HeightPatch& surface) {
  return lowest_surroundings(footprint, surface, {});
}

Point shift_onto_roof(const Shape& footprint, const HeightPatch& surface, double ground_m) {
  constexpr double step_m = 0.5;
  constexpr int most_steps = 4;
  const std::vector<EdgePoint> edge = points_along(footprint);
  // Each point is judged against the ground beside it, which on a hill is well above the lowest.
  std::vector<double> beside_m;
  for (const EdgePoint& point : edge) {
    const double inside_m = surface.at(point.place - 2.5 * point.outwards);
    const double outside_m =
        std::fmin(surface.at(point.place + 2.5 * point.outwards), surface.at(point.place + 3.5 * point.outwards));
    beside_m.push_back(inside_m > outside_m + lowest_roof_m ? outside_m : ground_m);
  }
  const auto share_on_roof = [&](Point shift) {
    double on_roof = 0;
    for (std::size_t i = 0; i < edge.size(); ++i) {
      const double height_m = surface.at(edge[i].place + shift - 0.4 * surface.cells.cell_m() * edge[i].outwards);
      on_roof += height_m < beside_m[i] + lowest_roof_m ? 0 : 1;
    }
    return on_roof / static_cast<double>(edge.size());
  };

  // A shift must pay for itself, or a footprint at the end of a terrace would slide onto its neighbour.
  constexpr double cost_per_metre = 0.08;
  Point best{0, 0};
  double best_score = share_on_roof(best);
  for (int north = -most_steps; north <= most_steps; ++north) {
    for (int east = -most_steps; east <= most_steps; ++east) {
      const Point shift{east * step_m, north * step_m};
      const double cost = cost_per_metre * length_of(shift);
      if (east * east + north * north > most_steps * most_steps || !(1 - cost > best_score)) continue;
      if (const double score = share_on_roof(shift) - cost; score > best_score) {
        best_score = score;
        best = shift;
      }
    }
  }
  return best;
}

bool stands_on_surface(const Shape& footprint, const HeightPatch& surface) {
  const std::vector<EdgePoint> edge = points_along(footprint);
  const double reach_m = std::max(1.5, 1.5 * surface.cells.cell_m());
  const auto is_wall = [&](const EdgePoint& point) {
    return std::abs(surface.at(point.place - reach_m * point.outwards) -
                    surface.at(point.place + reach_m * point.outwards)) > lowest_roof_m;
  };
  const bool has_walls = 10 * std::ranges::count_if(edge, is_wall) >= std::ssize(edge);

  // Heights are taken from the footprint's own overall plane, so that a bare slope is not seen as a roof.
  PlaneFit fit;
  each_cell_run(footprint, surface.cells, surface.width, surface.height, [&](int row, int first, int end) {
    for (int column = first; column < end; ++column) {
      const double height_m = surface.heights_m[static_cast<std::size_t>(row) * surface.width + column];
      if (exists(height_m)) fit.add(surface.cells.to_metres(column, row), height_m);
    }
  });
  const auto overall = fit.solve();
  if (!overall) return false;
  const double rise_m = -lowest_surroundings(footprint, surface, overall->plane);
  // Without walls, it can still be a roof among others of its own height.
  return rise_m > (has_walls ? lowest_roof_m : 3 * lowest_roof_m);
}

}  // namespace roofyield
