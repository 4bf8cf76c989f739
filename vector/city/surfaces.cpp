#include "vector/city/surfaces.hpp"

#include <cmath>

namespace roofyield::city {
namespace {

constexpr WkbType multi_surface{12};
constexpr WkbType polyhedral_surface{15};
constexpr WkbType tin{16};
constexpr WkbType triangle{17};

struct SolidContent {
  std::vector<Polygon3> polygons;
  bool has_mesh = false;
};

bool holds_surfaces(WkbType type) {
  return type == WkbType::multi_polygon || type == WkbType::collection || type == multi_surface ||
         type == polyhedral_surface || type == tin;
}

std::vector<Vertex> read_vertices(WkbCursor& cursor) {
  std::vector<Vertex> vertices;
  for (std::uint32_t left = cursor.count(); left > 0; --left) vertices.push_back(cursor.vertex());
  return vertices;
}

void read_content(WkbCursor& cursor, int depth, SolidContent& content) {
  if (depth > WkbCursor::deepest_nesting) throw BadGeometry();
  const WkbType type = cursor.header().type;
  if (type == WkbType::polygon || type == triangle) {
    Polygon3& polygon = content.polygons.emplace_back();
    for (std::uint32_t left = cursor.count(); left > 0; --left) polygon.push_back(read_vertices(cursor));
  } else if (type == WkbType::point) {
    cursor.vertex();
  } else if (type == WkbType::line) {
    read_vertices(cursor);
  } else if (holds_surfaces(type) || type == WkbType::multi_point || type == WkbType::multi_line) {
    content.has_mesh |= type == polyhedral_surface || type == tin;
    for (std::uint32_t left = cursor.count(); left > 0; --left) read_content(cursor, depth + 1, content);
  } else {
    throw BadGeometry();
  }
}

/// A wall is a line from above, and has height. The test needs no unit for x and y, as the CRS may not be known yet.
bool is_wall(const Polygon3& polygon) {
  constexpr double most_width_by_length = 0.005;
  constexpr double least_mean_height = 0.5;
  if (polygon.empty()) return false;
  Box box;
  for (const Vertex& vertex : polygon[0]) box.add(Point{vertex.x, vertex.y});
  const double length = std::hypot(box.width(), box.height());
  const Vertex area = area_vector(polygon[0]);
  return std::abs(area.z) < most_width_by_length * length * length &&
         std::hypot(area.x, area.y) > least_mean_height * length;
}

}  // namespace

std::vector<Polygon3> read_polygons(std::string_view wkb) {
  WkbCursor cursor(wkb);
  SolidContent content;
  read_content(cursor, 0, content);
  return std::move(content.polygons);
}

std::string polygons_to_wkb(const std::vector<Polygon3>& polygons) {
  std::string wkb;
  WkbBuilder builder(wkb);
  const auto put = [&](const Vertex& vertex) {
    builder.coordinate(vertex.x);
    builder.coordinate(vertex.y);
    builder.coordinate(vertex.z);
  };
  builder.header({WkbType::multi_polygon, true});
  builder.count(polygons.size());
  for (const Polygon3& polygon : polygons) {
    builder.header({WkbType::polygon, true});
    builder.count(polygon.size());
    for (const std::vector<Vertex>& ring : polygon) {
      const bool is_open =
          !ring.empty() && (ring[0].x != ring.back().x || ring[0].y != ring.back().y || ring[0].z != ring.back().z);
      builder.count(ring.size() + (is_open ? 1 : 0));
      for (const Vertex& vertex : ring) put(vertex);
      if (is_open) put(ring[0]);
    }
  }
  return wkb;
}

bool is_solid(std::string_view wkb) {
  if (wkb.empty()) return false;
  try {
    const WkbHeader header = WkbCursor(wkb).header();
    if (!header.has_z || !holds_surfaces(header.type)) return false;
    WkbCursor cursor(wkb);
    SolidContent content;
    read_content(cursor, 0, content);
    if (content.has_mesh) return !content.polygons.empty();
    return content.polygons.size() > 1 && std::ranges::any_of(content.polygons, is_wall);
  } catch (const BadGeometry&) {
    return false;
  }
}

Vertex area_vector(const std::vector<Vertex>& ring) {
  Vertex sum{};
  for (std::size_t i = 1; i + 1 < ring.size(); ++i) {
    const Vertex a{ring[i].x - ring[0].x, ring[i].y - ring[0].y, ring[i].z - ring[0].z, 0};
    const Vertex b{ring[i + 1].x - ring[0].x, ring[i + 1].y - ring[0].y, ring[i + 1].z - ring[0].z, 0};
    sum.x += (a.y * b.z - a.z * b.y) / 2;
    sum.y += (a.z * b.x - a.x * b.z) / 2;
    sum.z += (a.x * b.y - a.y * b.x) / 2;
  }
  return sum;
}

}  // namespace roofyield::city
