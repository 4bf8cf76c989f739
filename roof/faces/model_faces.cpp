#include "roof/faces/model_faces.hpp"

#include <cmath>

#include "geo/wkb.hpp"
#include "roof/surface/model_match.hpp"

namespace roofyield {
namespace {

/// The surface's own faces replace the model's if they hold this much more of its cells. An assumption.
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
