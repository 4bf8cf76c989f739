#include "roof/shade/horizon_tracer.hpp"

#include <algorithm>
#include <cmath>

#include "core/fast_atan.hpp"
#include "core/units.hpp"
#include "core/vector_math.hpp"
#include "roof/layout/outline.hpp"

namespace roofyield {
namespace {

constexpr int ray_count = Horizon::usual_steps;
using ByRay = std::array<float, ray_count>;

/// Each step is this share of the distance so far, and at least most of a cell.
constexpr double step_share = 0.05;
/// What cannot reach half a degree above the horizontal hides next to no irradiation.
constexpr float lowest_slope = 0.009F;

const auto ray_directions = [] {
  std::array<Point, ray_count> directions{};
  for (int ray = 0; ray < ray_count; ++ray) directions[ray] = unit_vector(360.0 * ray / ray_count);
  return directions;
}();

/// A cell beside a ray is moved onto it along the roof's plane. Otherwise a steep roof would shade itself.
ROOFYIELD_VECTORISED void raise_slopes(const float* centre, const int* offsets, const float* per_metre,
                                       const float* aside_m, const float* sideways_slopes, float eye_m, float* slopes) {
#pragma omp simd
  for (int ray = 0; ray < ray_count; ++ray) {
    const float rise_m = centre[offsets[ray]] - eye_m - sideways_slopes[ray] * aside_m[ray];
    slopes[ray] = most(rise_m * per_metre[ray], slopes[ray]);
  }
}

ROOFYIELD_VECTORISED void slopes_to_degrees(const float* slopes, const float* floors, float* heights_deg) {
#pragma omp simd
  for (int ray = 0; ray < ray_count; ++ray)
    heights_deg[ray] = slopes[ray] > floors[ray] ? fast_atan(slopes[ray], 1) * static_cast<float>(degrees(1)) : 0;
}

}  // namespace

std::vector<HorizonTracer::Circle> HorizonTracer::circles_for(const CellFrame& cells) const {
  std::vector<Circle> circles;
  const double least_step_m = 0.8 * cells.cell_m();
  const double first_m = std::max(length_of(cells.column_step), length_of(cells.row_step));
  for (double radius_m = first_m; radius_m <= std::max(radius_m_, first_m);
       radius_m += std::max(least_step_m, step_share * radius_m)) {
    Circle& circle = circles.emplace_back();
    circle.radius_m = radius_m;
    for (int ray = 0; ray < rays; ++ray) {
      const Point way = ray_directions[ray];
      const Point steps = cells.steps_in(radius_m * way);
      circle.columns[ray] = static_cast<int>(std::lround(steps.x));
      circle.rows[ray] = static_cast<int>(std::lround(steps.y));
      const Point met = circle.columns[ray] * cells.column_step + circle.rows[ray] * cells.row_step;
      circle.per_metre[ray] = static_cast<float>(1 / std::max(dot(met, way), 0.3 * first_m));
      circle.aside_m[ray] = static_cast<float>(cross(met, way));
      circle.reach = std::max({circle.reach, std::abs(circle.columns[ray]), std::abs(circle.rows[ray])});
    }
  }
  return circles;
}

void HorizonTracer::set_patch(const HeightPatch& patch) {
  patch_ = &patch;
  // Grids that differ by under a thousandth share their circles.
  const double unit_m = std::exp2(std::round(std::log2(patch.cells.cell_m()))) / 1024;
  const auto rounded = [&](Point step) {
    return unit_m * Point{std::round(step.x / unit_m), std::round(step.y / unit_m)};
  };
  const CellFrame cells{{0, 0}, rounded(patch.cells.column_step), rounded(patch.cells.row_step)};
  const std::array key{cells.column_step.x + 0, cells.column_step.y + 0, cells.row_step.x + 0, cells.row_step.y + 0};
  circles_ = &circles_by_grid_.get(key, hash_of({key[0], key[1], key[2], key[3]}), [&] { return circles_for(cells); });

  offsets_.resize(circles_->size() * rays);
  int* offset = offsets_.data();
  for (const Circle& circle : *circles_) {
    for (int ray = 0; ray < rays; ++ray) *offset++ = circle.rows[ray] * patch.width + circle.columns[ray];
  }
}

void HorizonTracer::trace(Point place, const SlopedPlane& plane, double eye_m, Horizon& horizon) const {
  horizon.heights_deg.assign(rays, 0);
  const Point cell = patch_->cells.to_cell(place);
  const double column = std::round(cell.x);
  const double row = std::round(cell.y);
  const double room = std::min({column, row, patch_->width - 1 - column, patch_->height - 1 - row});
  if (!(room > 0)) return;
  const float* centre =
      &patch_->heights_m[static_cast<std::size_t>(row) * patch_->width + static_cast<std::size_t>(column)];

  // A roof is never quite its plane, so the eye follows the surface where that is only a little higher.
  constexpr double most_bulge_m = 0.3;
  double roof_m = plane.height_at(patch_->cells.to_metres(column, row));
  if (*centre > roof_m && *centre < roof_m + most_bulge_m) roof_m = *centre;
  const auto eye_height_m = static_cast<float>(roof_m + eye_m);

  ByRay floors;
  ByRay sideways_slopes;
  for (int ray = 0; ray < rays; ++ray) {
    const Point way = ray_directions[ray];
    floors[ray] = most(lowest_slope, static_cast<float>(dot(plane.gradient, way)));
    sideways_slopes[ray] = static_cast<float>(cross(plane.gradient, way));
  }
  ByRay slopes = floors;
  const double farthest_m = (patch_->highest_m - eye_height_m) / lowest_slope;
  for (std::size_t i = 0; i < circles_->size(); ++i) {
    const Circle& circle = (*circles_)[i];
    if (circle.reach > room || circle.radius_m > farthest_m) break;
    raise_slopes(centre, &offsets_[i * rays], circle.per_metre.data(), circle.aside_m.data(), sideways_slopes.data(),
                 eye_height_m, slopes.data());
  }
  slopes_to_degrees(slopes.data(), floors.data(), horizon.heights_deg.data());
}

}  // namespace roofyield
