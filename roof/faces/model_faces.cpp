#include "roof/faces/model_faces.hpp"

#include <algorithm>
#include <cmath>

#include "geo/wkb.hpp"
#include "roof/surface/footprint_check.hpp"
#include "roof/surface/roof_cells.hpp"

namespace roofyield {
namespace {

// Assumptions.
/// Under this share of cells on the model's faces, the surface shows some other building, or none.
constexpr double least_model_fit = 0.4;
/// A model is moved only if that brings this much more of the cells onto its faces.
constexpr double least_gain_by_moving = 0.1;
/// The surface's own faces replace the model's if they hold this much more of its cells.
constexpr double clearly_better_fit = 0.25;

/// By Newell's method, which is exact for a flat ring and sensible for a slightly bent one. Nothing for a wall.
std::optional<SlopedPlane> plane_of_ring(std::span<const Point> ring, std::span<const double> heights) {
  Point sideways{0, 0};
  Point middle{0, 0};
  double height_sum = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const double height = heights[i] + heights[i - 1] - 2 * heights[0];
    sideways = sideways + height * Point{ring[i - 1].y - ring[i].y, ring[i].x - ring[i - 1].x};
    middle = middle + ring[i];
    height_sum += heights[i];
  }
  const double upwards = 2 * signed_area(ring);
  if (!(std::abs(upwards) > 1e-4)) return std::nullopt;
  const Point gradient = -1 / upwards * sideways;
  return SlopedPlane{(height_sum - dot(gradient, middle)) / static_cast<double>(ring.size() - 1), gradient};
}

/// How the faces lie on a surface after some shift.
struct Placement {
  Point shift{0, 0};
  double datum_m = 0;  ///< The surface's heights less the model's.
  double fit = 0;
  std::vector<std::vector<Point>> obstacles{};  ///< By face.
};

Placement place_faces(const std::vector<Face>& faces, Shape footprint, const HeightPatch& surface, Point shift) {
  struct Sample {
    std::size_t face;
    int cell;
    double above_m;
  };
  footprint.move_by(shift);
  const RoofCells cells(footprint, surface);
  const CellFrame unshifted{cells.frame.origin - shift, cells.frame.column_step, cells.frame.row_step};
  std::vector<Sample> samples;
  std::vector<double> offsets_m;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    each_cell_run(faces[face].outline, unshifted, cells.width, cells.height, [&](int row, int first, int end) {
      for (int cell = row * cells.width + first; cell < row * cells.width + end; ++cell) {
        if (cells.is_inside[cell] == 0) continue;
        samples.push_back({face, cell, cells.heights_m[cell] - faces[face].plane.height_at(cells.place(cell) - shift)});
        if (exists(samples.back().above_m)) offsets_m.push_back(samples.back().above_m);
      }
    });
  }
  if (offsets_m.empty()) return {};
  const auto median = offsets_m.begin() + std::ssize(offsets_m) / 2;
  std::ranges::nth_element(offsets_m, median);

  Placement placement{.shift = shift, .datum_m = *median, .obstacles = std::vector<std::vector<Point>>(faces.size())};
  double on_faces = 0;
  for (const Sample& sample : samples) {
    if (is_obstacle(cells, sample.cell, sample.above_m - placement.datum_m, faces[sample.face].plane.slope())) {
      placement.obstacles[sample.face].push_back(cells.place(sample.cell));
    } else if (exists(sample.above_m)) {
      ++on_faces;
    }
  }
  placement.fit = on_faces / static_cast<double>(offsets_m.size());
  return placement;
}

/// Walks in steps of half a metre for as long as the fit improves, from where the footprint's edges fit best.
Placement best_placement(const std::vector<Face>& faces, const Shape& footprint, const HeightPatch& surface,
                         double ground_m) {
  constexpr double step_m = 0.5;
  constexpr double farthest_m = 2;
  constexpr double least_gain_by_step = 0.02;
  Placement given = place_faces(faces, footprint, surface, {0, 0});
  if (given.fit + least_gain_by_moving >= 1) return given;

  Placement best = place_faces(faces, footprint, surface, shift_onto_roof(footprint, surface, ground_m));
  for (bool has_moved = true; has_moved;) {
    has_moved = false;
    const Point from = best.shift;
    const double fit_to_beat = best.fit + least_gain_by_step;
    for (const Point step : {Point{step_m, 0}, {-step_m, 0}, {0, step_m}, {0, -step_m}}) {
      if (length_of(from + step) > farthest_m) continue;
      Placement trial = place_faces(faces, footprint, surface, from + step);
      if (trial.fit <= std::max(fit_to_beat, best.fit)) continue;
      best = std::move(trial);
      has_moved = true;
    }
  }
  return best.fit > given.fit + least_gain_by_moving ? best : given;
}

/// Sets how well a city model's faces fit a surface. If the surface shows this roof, it also moves the faces onto it,
/// by up to two metres and to its datum, and marks their obstacles. `footprint` is measured.
void match_to_surface(const Shape& footprint, const HeightPatch& surface, Roof& roof) {
  roof.fit = 0;
  const std::vector<Spot> spots = spots_around(footprint, surface);
  // A flat roof would fit the bare ground of a surface that is older than it.
  if (!stands_on_surface(footprint, surface, spots)) return;
  const double ground_m = ground_height_m(spots);
  Placement placement = best_placement(roof.faces, footprint, surface, ground_m);
  roof.fit = placement.fit;
  if (roof.fit < least_model_fit) return;

  for (std::size_t i = 0; i < roof.faces.size(); ++i) {
    Face& face = roof.faces[i];
    face.outline.move_by(placement.shift);
    face.plane.height += placement.datum_m - dot(face.plane.gradient, placement.shift);
    face.obstacles = std::move(placement.obstacles[i]);
    face.obstacle_radius_m = surface.cells.cell_m() / 2;
  }
  roof.surface = &surface;
  roof.height_m = main_height_m(roof.faces) - ground_m;
}

}  // namespace

void ModelFaces::read(std::string_view roof_model, const LocalFrame& frame, std::vector<Face>& faces) {
  if (roof_model.empty()) return;
  WkbCursor cursor(roof_model);
  cursor.header();
  std::vector<double> heights;
  for (std::uint32_t polygons = cursor.count(); polygons > 0; --polygons) {
    cursor.header();
    Shape outline;
    heights.clear();
    for (std::uint32_t ring = 0, rings = cursor.count(); ring < rings; ++ring) {
      for (std::uint32_t count = cursor.count(); count > 0; --count) {
        const Vertex vertex = cursor.vertex();
        outline.points.push_back({vertex.x, vertex.y});
        heights.push_back(vertex.z);
      }
      outline.end_ring(ring > 0);
    }
    if (outline.rings.empty() || !to_lon_lat_.apply(outline.points)) continue;
    for (Point& point : outline.points) point = frame.to_metres(point);
    outline.measure();
    if (const auto plane = plane_of_ring(outline.of(outline.rings[0]), heights))
      faces.push_back(measured_face(std::move(outline), *plane));
  }
}

bool ModelFaces::describe(const RoofBrief& brief, Roof& roof) {
  if (!brief.wants_layout()) return false;
  read(brief.building.roof_model, roof.frame, roof.faces);
  if (roof.faces.empty()) return false;
  roof.source = roof_source::model;
  if (window_ == nullptr) return true;
  Shape footprint = brief.footprint;
  footprint.measure();
  const HeightPatch* surface = window_->around(footprint, roof.frame);
  if (surface == nullptr) return true;
  match_to_surface(footprint, *surface, roof);

  // A block model gives every roof a flat top, and the surface knows better.
  if (roof.fit + clearly_better_fit >= 1) return true;
  Roof seen{.method = roof.method, .frame = roof.frame};
  if (surface_faces_->find_faces(footprint, *surface, seen) && seen.fit > roof.fit + clearly_better_fit)
    roof = std::move(seen);
  return true;
}

}  // namespace roofyield
