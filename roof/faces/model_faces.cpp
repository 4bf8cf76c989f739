#include "roof/faces/model_faces.hpp"

#include <algorithm>
#include <cmath>

#include "geo/wkb.hpp"
#include "roof/surface/footprint_check.hpp"
#include "roof/surface/roof_cells.hpp"

namespace roofyield {
namespace {

/// Under this share of cells on the model's faces, the surface shows some other building, or none.
constexpr double least_model_fit = 0.4;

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

/// Moves the faces onto the surface's datum and marks their obstacles, if the surface shows this roof.
void match_surface(const Shape& footprint, const HeightPatch& surface, Roof& roof) {
  struct Sample {
    Face* face;
    int cell;
    double above_m;
  };
  const RoofCells cells(footprint, surface);
  std::vector<Sample> samples;
  std::vector<double> offsets_m;
  for (Face& face : roof.faces) {
    each_cell_run(face.outline, cells.frame, cells.width, cells.height, [&](int row, int first, int end) {
      for (int cell = row * cells.width + first; cell < row * cells.width + end; ++cell) {
        if (cells.is_inside[cell] == 0) continue;
        samples.push_back({&face, cell, cells.heights_m[cell] - face.plane.height_at(cells.place(cell))});
        if (exists(samples.back().above_m)) offsets_m.push_back(samples.back().above_m);
      }
    });
  }
  if (offsets_m.empty()) return;
  const auto median = offsets_m.begin() + std::ssize(offsets_m) / 2;
  std::ranges::nth_element(offsets_m, median);
  const double datum_m = *median;

  const auto is_clear = [&](const Sample& sample) {
    return !is_obstacle(cells, sample.cell, sample.above_m - datum_m, sample.face->plane.slope());
  };
  const auto on_faces =
      std::ranges::count_if(samples, [&](const Sample& sample) { return exists(sample.above_m) && is_clear(sample); });
  roof.fit = static_cast<double>(on_faces) / static_cast<double>(offsets_m.size());
  if (roof.fit < least_model_fit) return;

  for (const Sample& sample : samples) {
    if (!is_clear(sample)) sample.face->obstacles.push_back(cells.place(sample.cell));
  }
  for (Face& face : roof.faces) {
    face.plane.height += datum_m;
    face.obstacle_radius_m = cells.frame.cell_m() / 2;
  }
  roof.surface = &surface;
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

bool ModelFaces::find_faces(const Building& building, const Shape& given_footprint, Roof& roof) {
  read(building.roof_model, roof.frame, roof.faces);
  if (roof.faces.empty()) return false;
  roof.source = RoofSource::model;
  const HeightPatch* surface = window_ != nullptr ? window_->around(given_footprint, roof.frame) : nullptr;
  if (surface == nullptr) return true;
  Shape footprint = given_footprint;
  footprint.measure();
  // A flat roof would fit the bare ground of a surface that is older than it.
  roof.fit = 0;
  if (stands_on_surface(footprint, *surface)) match_surface(footprint, *surface, roof);
  return true;
}

}  // namespace roofyield
