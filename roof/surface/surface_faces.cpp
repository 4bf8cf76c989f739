#include "roof/surface/surface_faces.hpp"

#include <algorithm>

#include "geo/ring_intersection.hpp"
#include "geo/wkb.hpp"
#include "roof/layout/outline.hpp"
#include "roof/surface/face_map.hpp"
#include "roof/surface/footprint_check.hpp"

namespace roofyield {
namespace {

// Assumptions.
constexpr double least_fit = 0.3;
constexpr double lowest_face_m = 1.5;  ///< Above the ground.
constexpr double least_outline_m2 = 0.5;
/// A smaller face in the middle of another is a skylight, a dormer or the top of some plant.
constexpr double least_island_m2 = 20;

/// For each plane, whether it is a yard or a terrace that the footprint takes in.
std::vector<bool> find_ground_planes(const RoofCells& cells, const RoofPlanes& planes, double ground_m) {
  std::vector<double> sums_m(planes.planes.size());
  for (const int cell : cells.inside) {
    if (planes.plane_of[cell] != no_plane)
      sums_m[planes.plane_of[cell]] += cells.heights_m[cell] - (ground_m + lowest_face_m);
  }
  std::vector<bool> is_ground;
  for (const double sum_m : sums_m) is_ground.push_back(sum_m < 0);
  return is_ground;
}

double share_on_planes(const RoofCells& cells, const RoofPlanes& planes, const std::vector<bool>& is_ground) {
  const bool has_interior = std::ranges::any_of(cells.inside, [&](int cell) { return cells.is_well_inside(cell); });
  int counted = 0;
  int on_planes = 0;
  for (const int cell : cells.inside) {
    if (!exists(cells.heights_m[cell]) || (has_interior && !cells.is_well_inside(cell))) continue;
    ++counted;
    if (planes.plane_of[cell] != no_plane && !is_ground[planes.plane_of[cell]]) ++on_planes;
  }
  return counted > 0 ? static_cast<double>(on_planes) / counted : 0;
}

std::vector<std::vector<Point>> obstacles_by_face(const RoofCells& cells, const RoofPlanes& planes,
                                                  const FaceMap& map) {
  std::vector<std::vector<Point>> obstacles(map.plane_of_face.size());
  for (const int cell : cells.inside) {
    const int face = map.face_of[cell];
    if (face == no_face || planes.plane_of[cell] == map.plane_of_face[face]) continue;
    const SlopedPlane& plane = planes.planes[map.plane_of_face[face]];
    if (is_obstacle(cells, cell, cells.heights_m[cell] - plane.height_at(cells.place(cell)), plane.slope()))
      obstacles[face].push_back(cells.place(cell));
  }
  return obstacles;
}

/// For each face, the one other face that surrounds it, or `no_face`.
std::vector<int> surrounding_faces(const RoofCells& cells, const FaceMap& map) {
  constexpr int several = -2;
  std::vector<int> around(map.plane_of_face.size(), no_face);
  for (const int cell : cells.inside) {
    const int face = map.face_of[cell];
    if (face == no_face) continue;
    for (const int step : cells.side_steps()) {
      const int other = map.face_of[cell + step];
      if (cells.is_inside[cell + step] == 0) {
        around[face] = several;
      } else if (other != face) {
        around[face] = around[face] == no_face || around[face] == other ? other : several;
      }
    }
  }
  std::ranges::replace(around, several, no_face);
  return around;
}

}  // namespace

bool SurfaceFaces::describe(const RoofBrief& brief, Roof& roof) {
  if (!brief.wants_layout()) return false;
  Shape footprint = brief.footprint;
  footprint.measure();
  const HeightPatch* surface = window_.around(footprint, roof.frame);
  return surface != nullptr && find_faces(std::move(footprint), *surface, roof);
}

bool SurfaceFaces::find_faces(Shape footprint, const HeightPatch& surface, Roof& roof) const {
  std::vector<Spot> spots = spots_around(footprint, surface);
  const double ground_m = ground_height_m(spots);
  const Point shift = shift_onto_roof(footprint, surface, ground_m);
  footprint.move_by(shift);
  if (length_of(shift) > 0) spots = spots_around(footprint, surface);
  roof.fit = 0;
  if (!stands_on_surface(footprint, surface, spots)) return false;

  const RoofCells cells(footprint, surface);
  const RoofPlanes planes = find_planes(cells);
  const std::vector<bool> is_ground = find_ground_planes(cells, planes, ground_m);
  roof.fit = share_on_planes(cells, planes, is_ground);
  if (roof.fit < least_fit) return false;

  const FaceMap map = map_faces(cells, planes);
  std::vector<std::vector<Point>> obstacles = obstacles_by_face(cells, planes, map);
  const std::vector<int> around = surrounding_faces(cells, map);
  std::vector<Shape> outlines = draw_outlines(cells, planes, map, across_main_axis(footprint));
  try {
    for (std::size_t i = 0; i < outlines.size(); ++i) {
      if (is_ground[map.plane_of_face[i]] || outlines[i].empty()) continue;
      std::optional<Shape> clipped = intersect_simple_rings(outlines[i], footprint);
      Shape outline =
          clipped ? std::move(*clipped) : geos_.intersection(std::move(outlines[i]), *geos_.polygons(footprint));
      if (outline.area < least_outline_m2) continue;
      Face& face = roof.faces.emplace_back(measured_face(std::move(outline), planes.planes[map.plane_of_face[i]]));
      if (around[i] != no_face && face.outline.area < least_island_m2) face.holds_modules = false;
      face.obstacles = std::move(obstacles[i]);
      face.obstacle_radius_m = cells.frame.cell_m() / 2;
    }
  } catch (const BadGeometry&) {
    roof.faces.clear();
  }
  if (roof.faces.empty()) return false;
  std::ranges::stable_sort(roof.faces, std::greater(), [](const Face& face) { return face.outline.area; });
  roof.source = roof_source::surface;
  roof.surface = &surface;
  roof.height_m = main_height_m(roof.faces) - ground_m;
  return true;
}

}  // namespace roofyield
