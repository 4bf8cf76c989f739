#include "geo/wkb.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace roofyield {

static_assert(std::endian::native == std::endian::little);

template <class Value>
Value WkbCursor::take() {
  std::array<char, sizeof(Value)> bytes;
  if (rest_.size() < bytes.size()) throw BadGeometry();
  std::memcpy(bytes.data(), rest_.data(), bytes.size());
  rest_.remove_prefix(bytes.size());
  if (swap_) std::ranges::reverse(bytes);
  return std::bit_cast<Value>(bytes);
}

WkbHeader WkbCursor::header() {
  const auto order = take<std::uint8_t>();
  if (order > 1) throw BadGeometry();
  swap_ = order == 0;
  const auto code = take<std::uint32_t>();
  if ((code & 0x20000000U) != 0) take<std::uint32_t>();  // PostGIS's SRID.
  const std::uint32_t iso = code & 0x0FFFFFFFU;
  if (iso % 1000 == 0 || iso % 1000 > 17 || iso >= 4000) throw BadGeometry();
  last_ = {static_cast<WkbType>(iso % 1000), (code & 0x80000000U) != 0 || iso / 1000 % 2 == 1,
           (code & 0x40000000U) != 0 || iso >= 2000};
  return last_;
}

std::uint32_t WkbCursor::count() {
  const auto count = take<std::uint32_t>();
  if (count > rest_.size() / 4) throw BadGeometry();
  return count;
}

Vertex WkbCursor::vertex() {
  return {take<double>(), take<double>(), last_.has_z ? take<double>() : 0, last_.has_m ? take<double>() : 0};
}

void WkbCursor::append_points(std::vector<Point>& points) {
  const std::size_t wanted = count();
  if (wanted > rest_.size() / sizeof(Point)) throw BadGeometry();
  const std::size_t start = points.size();
  points.resize(start + wanted);
  if (wanted > 0 && !swap_ && !last_.has_z && !last_.has_m) {
    std::memcpy(&points[start], rest_.data(), wanted * sizeof(Point));
    rest_.remove_prefix(wanted * sizeof(Point));
    return;
  }
  for (std::size_t i = start; i < points.size(); ++i) {
    const Vertex v = vertex();
    points[i] = {v.x, v.y};
  }
}

namespace {

void read_part(WkbCursor& cursor, int depth, Shape& shape, std::vector<Point>& loose, WkbContent& content) {
  if (depth > WkbCursor::deepest_nesting) throw BadGeometry();
  const WkbHeader header = cursor.header();
  if (!header.is_linear()) {
    content.curves = true;
  } else if (header.type == WkbType::polygon) {
    for (std::uint32_t i = 0, rings = cursor.count(); i < rings; ++i) {
      cursor.append_points(shape.points);
      shape.end_ring(i > 0);
    }
  } else if (header.type == WkbType::point) {
    const Vertex v = cursor.vertex();
    if (!std::isnan(v.x) || !std::isnan(v.y)) loose.push_back({v.x, v.y});
  } else if (header.type == WkbType::line) {
    std::vector<Point> line;
    cursor.append_points(line);
    content.lines |= !line.empty();

  } else {
    content.collection |= header.type == WkbType::collection;
    for (std::uint32_t parts = cursor.count(); parts > 0 && !content.curves; --parts) {
      read_part(cursor, depth + 1, shape, loose, content);
    }
  }
}

}  // namespace

WkbContent read_shape(std::string_view wkb, Shape& shape) {
  shape.clear();
  WkbCursor cursor(wkb);
  WkbContent content;
  std::vector<Point> loose;
  read_part(cursor, 0, shape, loose, content);
  if (shape.points.empty()) {
    shape.rings.clear();
    shape.points.assign(loose.begin(), loose.end());
  }
  return content;
}

std::string to_wkb(const Shape& polygons) {
  std::string wkb;
  WkbBuilder builder(wkb);
  builder.header({WkbType::multi_polygon});
  builder.count(std::ranges::count(polygons.rings, false, &Ring::hole));
  for (auto ring = polygons.rings.begin(); ring != polygons.rings.end(); ++ring) {
    if (!ring->hole) {
      builder.header({WkbType::polygon});
      builder.count(std::find_if(ring + 1, polygons.rings.end(), [](const Ring& next) { return !next.hole; }) - ring);
    }
    const std::span<const Point> points = polygons.of(*ring);
    builder.count(points.size());
    wkb.append(reinterpret_cast<const char*>(points.data()), points.size_bytes());
  }
  return wkb;
}

}  // namespace roofyield
