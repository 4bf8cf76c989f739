#include "roof/surface/footprint_check.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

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

/// The height above `plane` that a twentieth of the spots lie below.
double lowest_height_m(const std::vector<Spot>& spots, const SlopedPlane& plane) {
  if (spots.empty()) return missing;
  std::vector<double> heights;
  heights.reserve(spots.size());
  for (const Spot& spot : spots) heights.push_back(spot.height_m - plane.height_at(spot.place));
  const auto low = heights.begin() + std::ssize(heights) / 20;
  std::ranges::nth_element(heights, low);
  return *low;
}

/// The plane of open ground on an even slope. Nothing unless most spots lie on one plane, and hardly any below it.
std::optional<SlopedPlane> even_ground(const std::vector<Spot>& spots) {
  constexpr double roughness_m = 0.75;
  constexpr double least_share = 0.6;
  std::optional<SlopedPlane> ground;
  double count = 0;
  // Each fit leaves out what stands above the one before, and the last also what lies below it.
  for (const double below_m : {HUGE_VAL, HUGE_VAL, HUGE_VAL, roughness_m}) {
    PlaneFit fit;
    for (const Spot& spot : spots) {
      const double above_m = ground ? spot.height_m - ground->height_at(spot.place) : 0;
      if (above_m < roughness_m && above_m > -below_m) fit.add(spot.place, spot.height_m);
    }
    const auto solved = fit.solve();
    if (!solved) return std::nullopt;
    ground = solved->plane;
    count = fit.count();
  }
  const bool is_even = count >= least_share * static_cast<double>(spots.size());
  return is_even && lowest_height_m(spots, *ground) > -lowest_roof_m ? ground : std::nullopt;
}

}  // namespace

std::vector<Spot> spots_around(const Shape& footprint, const HeightPatch& surface) {
  constexpr int steps = 20;
  const Box box = footprint.box.grown(ground_search_m);
  std::vector<Spot> spots;
  spots.reserve(std::size_t{steps} * steps);
  for (int row = 0; row < steps; ++row) {
    for (int column = 0; column < steps; ++column) {
      const Point place{box.min_x + box.width() * column / (steps - 1), box.min_y + box.height() * row / (steps - 1)};
      if (const double height_m = surface.at(place); exists(height_m)) spots.push_back({place, height_m});
    }
  }
  return spots;
}

double ground_height_m(const std::vector<Spot>& spots) { return lowest_height_m(spots, {}); }

bool crosses_edge_of_survey(const Shape& footprint, const HeightPatch& surface) {
  const std::vector<EdgePoint> edge = points_along(footprint);
  // Water is a gap too, but a canal has another side.
  static constexpr std::array outwards_steps_m{-1.5, 1.0, 4.0, 8.0, 15.0, 30.0, 60.0};
  const auto is_in_wide_gap = [&](const EdgePoint& point) {
    return std::ranges::all_of(outwards_steps_m, [&](double outwards_m) {
      return std::isnan(surface.at(point.place + outwards_m * point.outwards));
    });
  };
  return 10 * std::ranges::count_if(edge, is_in_wide_gap) > std::ssize(edge);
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
  const auto share_on_roof = [&](Point shift, double inset_cells) {
    const double inset_m = inset_cells * surface.cells.cell_m();
    double on_roof = 0;
    for (std::size_t i = 0; i < edge.size(); ++i) {
      const double height_m = surface.at(edge[i].place + shift - inset_m * edge[i].outwards);
      on_roof += height_m < beside_m[i] + lowest_roof_m ? 0 : 1;
    }
    return on_roof / static_cast<double>(edge.size());
  };

  // Near the edge of a correct footprint, a point may lie in a cell of ground. Half a diagonal further in, it cannot.
  constexpr double near_edge_cells = 0.4;
  constexpr double half_diagonal_cells = 0.71;
  if (share_on_roof({0, 0}, half_diagonal_cells) == 1) return {0, 0};

  // A shift must pay for itself, or a footprint at the end of a terrace would slide onto its neighbour.
  constexpr double cost_per_metre = 0.08;
  Point best{0, 0};
  double best_score = share_on_roof(best, near_edge_cells);
  for (int north = -most_steps; north <= most_steps; ++north) {
    for (int east = -most_steps; east <= most_steps; ++east) {
      const Point shift{east * step_m, north * step_m};
      const double cost = cost_per_metre * length_of(shift);
      if (east * east + north * north > most_steps * most_steps || !(1 - cost > best_score)) continue;
      if (const double score = share_on_roof(shift, near_edge_cells) - cost; score > best_score) {
        best_score = score;
        best = shift;
      }
    }
  }
  return best;
}

bool stands_on_surface(const Shape& footprint, const HeightPatch& surface, const std::vector<Spot>& spots) {
  const std::vector<EdgePoint> edge = points_along(footprint);
  const double reach_m = std::max(1.5, 1.5 * surface.cells.cell_m());
  const auto is_wall = [&](const EdgePoint& point) {
    // A low building among taller ones has walls that rise from it.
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
  // A plot that was levelled on a slope is well above the foot of that slope, but not above the slope itself.
  if (const auto ground = even_ground(spots);
      ground && overall->plane.height_at(fit.centre()) < ground->height_at(fit.centre()) + lowest_roof_m)
    return false;
  const double rise_m = -lowest_height_m(spots, overall->plane);
  // Without walls, it can still be a roof among others of its own height.
  return rise_m > (has_walls ? lowest_roof_m : 3 * lowest_roof_m);
}

}  // namespace roofyield
