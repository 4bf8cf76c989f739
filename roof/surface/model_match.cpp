#include "roof/surface/model_match.hpp"

#include <algorithm>
#include <cmath>

#include "roof/roof_model.hpp"
#include "roof/surface/footprint_check.hpp"
#include "roof/surface/roof_cells.hpp"

namespace roofyield {
namespace {

// Assumptions.
/// Under this share of cells on the model's faces, the surface shows some other building, or none.
constexpr double least_model_fit = 0.4;
/// A model is moved only if that brings this much more of the cells onto its faces.
constexpr double least_gain_by_moving = 0.1;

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

}  // namespace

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

}  // namespace roofyield
