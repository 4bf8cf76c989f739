#include "vector/city/model_rows.hpp"

#include <ogr_geometry.h>

#include <cmath>
#include <numbers>

#include "geo/ogr_geometry.hpp"
#include "vector/city/roof_faces.hpp"
#include "vector/city/roof_surfaces.hpp"

namespace roofyield::city {
namespace {

/// As WKB, and empty where there is none.
struct ConvertedRow {
  std::string footprint;
  std::string roof;
};

/// Closes the rings, puts z in metres, and returns the box. Throws BadGeometry for coordinates that are no place.
Box prepare_polygons(std::vector<Polygon3>& polygons, double metres_per_height_unit) {
  constexpr double farthest = 1e10;
  Box box;
  for (Polygon3& polygon : polygons) {
    for (std::vector<Vertex>& ring : polygon) {
      if (!ring.empty() && (ring[0].x != ring.back().x || ring[0].y != ring.back().y)) ring.push_back(ring[0]);
      for (Vertex& vertex : ring) {
        if (!(std::abs(vertex.x) + std::abs(vertex.y) + std::abs(vertex.z) < farthest)) throw BadGeometry();
        vertex.z *= metres_per_height_unit;
        box.add(Point{vertex.x, vertex.y});
      }
    }
  }
  if (box.empty()) throw BadGeometry();
  return box;
}

/// Only tolerances depend on it, so a sphere is near enough.
MetricFrame frame_at(Point origin, const Crs& crs) {
  const double unit_m = crs.metres_per_unit();
  const double latitude_rad = crs.full_turn() > 0 ? 2 * std::numbers::pi * origin.y / crs.full_turn() : 0;
  return {origin, {unit_m * std::abs(std::cos(latitude_rad)), unit_m}};
}

std::vector<Polygon3> polygons_used(const std::vector<Polygon3>& polygons, std::string_view uses, Use use) {
  std::vector<Polygon3> chosen;
  for (std::size_t i = 0; i < polygons.size(); ++i) {
    if (i >= uses.size() || (uses[i] & use) != 0) chosen.push_back(polygons[i]);
  }
  return chosen;
}

Shape footprint_of(const std::vector<Polygon3>& polygons, const MetricFrame& frame, const PlanView& view) {
  constexpr double least_area_m2 = 1e-4;
  const double m2_per_unit = frame.metres_per_unit.x * frame.metres_per_unit.y;
  std::vector<Shape> outlines;
  for (const Polygon3& polygon : polygons) {
    // This spares GEOS the walls.
    if (polygon.empty() || std::abs(area_vector(polygon[0]).z) * m2_per_unit < least_area_m2 / 100) continue;
    if (Shape outline = view.outline(polygon); !outline.empty()) outlines.push_back(std::move(outline));
  }
  return view.without_slivers(view.geos().united(outlines), least_area_m2);
}

/// Without `uses`, every polygon may be a roof.
ConvertedRow convert_solid(std::string_view wkb, std::string_view uses, const ModelRows& model, const Geos& geos) {
  std::vector<Polygon3> polygons = read_polygons(wkb);
  const MetricFrame frame = frame_at(prepare_polygons(polygons, model.metres_per_height_unit).centre(), model.crs);
  const PlanView view(geos, frame);
  const std::vector<Polygon3> roofs = polygons_used(polygons, uses, as_roof);
  // The faces come first, since a building over their limits is not worth a footprint.
  const std::vector<Polygon3> faces = model.needs_roofs ? visible_faces(roofs, frame, view) : std::vector<Polygon3>();
  Shape footprint = footprint_of(polygons_used(polygons, uses, as_footprint), frame, view);
  if (footprint.empty()) footprint = footprint_of(roofs, frame, view);
  // Crossed rings can leave a union that is still not valid.
  if (footprint.rings.size() > 1) geos.repair(footprint);
  if (footprint.empty()) throw BadGeometry();
  return {to_wkb(footprint), faces.empty() ? std::string() : polygons_to_wkb(faces)};
}

std::string flattened(std::string_view wkb) {
  const WkbHeader header = WkbCursor(wkb).header();
  if (!header.has_z && !header.has_m) return std::string(wkb);
  const Geometry geometry = geometry_from_wkb(wkb);
  geometry->flattenTo2D();
  return to_wkb(*geometry);
}

}  // namespace

std::optional<std::size_t> find_roof_model(const Schema& schema) {
  for (std::size_t i = 0; i < schema.fields.size(); ++i) {
    if (schema.fields[i].role == Role::internal && schema.fields[i].name == roof_model_column) return i;
  }
  return std::nullopt;
}

void ModelRows::convert(Batch& batch) const {
  const Geos geos;
  const Column& given = batch.columns[column];
  Column footprints(Type::binary);
  Column roofs(Type::binary);
  for (std::size_t row = 0; row < batch.size(); ++row) {
    const std::string_view wkb = batch.geometry.bytes(row);
    const std::string_view uses = given.size() > 0 ? given.bytes(row) : std::string_view();
    ConvertedRow converted;
    try {
      if (wkb.empty()) {
        converted.roof = uses;  // Why it was not read, if the reader said.
      } else if (!uses.empty() || (needs_roofs && is_solid(wkb)) || (has_roof_surfaces && is_raised_surface(wkb))) {
        converted = convert_solid(wkb, uses, *this, geos);
      } else {
        converted.footprint = flattened(wkb);
      }
    } catch (const BadGeometry&) {
      batch.status[row] = Status::invalid;
    } catch (const UnreadBuilding& unread) {
      batch.status[row] = Status::invalid;
      converted.roof = unread.what();
    }
    footprints.push_bytes_or_null(converted.footprint);
    roofs.push_bytes_or_null(converted.roof);
  }
  batch.geometry = std::move(footprints);
  batch.columns[column] = std::move(roofs);
}

}  // namespace roofyield::city
