#include "vector/geopackage/geometry_blob.hpp"

#include <ogr_geometry.h>

#include <array>
#include <cmath>

#include <optional>
#include "geo/ogr_geometry.hpp"
#include "geo/wkb.hpp"

namespace roofyield {
namespace {

/// With its envelope of X and Y.
struct BlobHeader {
  std::array<char, 2> magic{'G', 'P'};
  std::uint8_t version = 0;
  std::uint8_t flags = 0;
  std::int32_t srs_id = 0;
  double min_x = 0, max_x = 0, min_y = 0, max_y = 0;
};
constexpr std::size_t bytes_before_envelope = 8;
constexpr std::uint8_t little_endian_flag = 1, envelope_flag = 2, empty_flag = 16;

/// Copies linear geometry as little-endian ISO WKB, whatever form it came in, and adds its vertices to `box`. False
/// when it meets a curve or a surface.
bool copy_linear(WkbCursor& cursor, WkbBuilder& builder, Box& box, std::optional<WkbType> wanted = {}, int depth = 0) {
  const WkbHeader header = cursor.header();
  if (!header.is_linear()) return false;
  if (depth > WkbCursor::deepest_nesting || header.type != wanted.value_or(header.type)) throw BadGeometry();
  builder.header(header);
  const auto copy_count = [&] {
    const std::uint32_t count = cursor.count();
    builder.count(count);
    return count;
  };
  if (header.type > WkbType::polygon) {
    std::optional<WkbType> part_type;
    if (header.type != WkbType::collection) part_type = static_cast<WkbType>(static_cast<int>(header.type) - 3);
    for (std::uint32_t parts = copy_count(); parts > 0; --parts) {
      if (!copy_linear(cursor, builder, box, part_type, depth + 1)) return false;
    }
    return true;
  }
  for (std::uint32_t lines = header.type == WkbType::polygon ? copy_count() : 1; lines > 0; --lines) {
    for (std::uint32_t count = header.type == WkbType::point ? 1 : copy_count(); count > 0; --count) {
      const Vertex vertex = cursor.vertex();
      builder.coordinate(vertex.x);
      builder.coordinate(vertex.y);
      if (header.has_z) builder.coordinate(vertex.z);
      if (header.has_m) builder.coordinate(vertex.m);
      if (!std::isnan(vertex.x) && !std::isnan(vertex.y)) box.add(Point{vertex.x, vertex.y});
    }
  }
  return true;
}

void note_curve_types(const OGRGeometry& geometry, GeometryKinds& kinds) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type > wkbGeometryCollection) kinds.curve_types |= 1U << type;
  if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) == 0) return;
  for (const OGRGeometry* part : *geometry.toGeometryCollection()) note_curve_types(*part, kinds);
}

Box append_curved(std::string& out, std::string_view wkb, GeometryKinds& kinds) {
  const auto geometry = geometry_from_wkb(wkb);
  out += to_wkb(*geometry);
  note_curve_types(*geometry, kinds);
  if (geometry->IsEmpty() != 0) return {};
  OGREnvelope envelope;
  geometry->getEnvelope(&envelope);
  return {envelope.MinX, envelope.MinY, envelope.MaxX, envelope.MaxY};
}

}  // namespace

Box append_geometry_blob(std::string& out, std::string_view wkb, std::int32_t srs_id, GeometryKinds& kinds) {
  const WkbHeader outermost = WkbCursor(wkb).header();
  const std::size_t start = out.size();
  out.append(sizeof(BlobHeader), '\0');
  WkbCursor cursor(wkb);
  WkbBuilder builder(out);
  Box box;
  if (!copy_linear(cursor, builder, box)) {
    out.resize(start + sizeof(BlobHeader));
    box = append_curved(out, wkb, kinds);
  }
  kinds.dimensions |= 1U << (outermost.iso_code() / 1000);

  BlobHeader header{.flags = little_endian_flag, .srs_id = srs_id};
  const bool has_envelope = !box.empty() && outermost.type != WkbType::point;
  if (box.empty()) header.flags |= empty_flag;
  if (has_envelope) header.flags |= envelope_flag;
  header.min_x = box.min_x;
  header.max_x = box.max_x;
  header.min_y = box.min_y;
  header.max_y = box.max_y;
  out.replace(start, sizeof header, reinterpret_cast<const char*>(&header),
              has_envelope ? sizeof header : bytes_before_envelope);
  return box;
}

}  // namespace roofyield
