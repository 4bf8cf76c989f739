#include "vector/geojson/geojson_text.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "geo/ogr_geometry.hpp"
#include "vector/geojson/geojson_geometry.hpp"

namespace roofyield {
namespace {

std::string reparsed(const std::string& geojson) {
  simdjson::dom::parser parser;
  simdjson::dom::element geometry;
  if (parser.parse(geojson).get(geometry) != simdjson::SUCCESS) throw BadGeometry();
  std::string wkb;
  geojson_to_wkb(geometry, wkb);
  return wkb;
}

/// Data across the antimeridian often runs on past 180 degrees, which GeoJSON does not allow.
void wrap_longitudes(std::vector<Point>& points) {
  const auto is_past = [](Point point) { return std::abs(point.x) > 180 && std::abs(point.x) <= 540; };
  if (std::ranges::none_of(points, is_past)) return;
  const bool is_all_past = std::ranges::all_of(points, [](Point point) { return std::abs(point.x) >= 180; });
  for (Point& point : points) {
    if (is_past(point) || (is_all_past && std::abs(point.x) == 180)) point.x -= std::copysign(360, point.x);
  }
}

}  // namespace

GeoJsonText::GeoJsonText(const Crs& crs, std::optional<int> decimals) : transform_(crs, Crs::wgs84()) {
  if (decimals || !transform_.is_identity()) rounding_ = std::pow(10.0, decimals.value_or(9));
}

bool GeoJsonText::append(std::string& out, std::string_view wkb) {
  const std::size_t start = out.size();
  out_ = &out;
  const auto put = [&](std::string_view geometry, bool reproject) {
    out.resize(start);
    reproject_ = reproject;
    crosses_antimeridian_ = false;
    WkbCursor cursor(geometry);
    put_geometry(cursor, 0);
  };
  try {
    try {
      put(wkb, true);
    } catch (const NeedsLinear&) {
      put(linear_wkb(wkb), true);
    }
    if (crosses_antimeridian_) put(cut_at_antimeridian(reparsed(out.substr(start))), false);
    return true;
  } catch (const BadGeometry&) {
    out.resize(start);
    return false;
  }
}

void GeoJsonText::put_geometry(WkbCursor& cursor, int depth) {
  const WkbHeader header = cursor.header();
  if (!header.is_linear()) throw NeedsLinear();
  if (depth > WkbCursor::deepest_nesting) throw BadGeometry();
  std::string& out = *out_;
  out.append(R"({"type":")").append(name_of(header.type));
  if (header.type == WkbType::collection) {
    out += R"(","geometries":[)";
    for (std::uint32_t i = 0, parts = cursor.count(); i < parts; ++i) {
      if (i > 0) out += ',';
      put_geometry(cursor, depth + 1);
    }
    out += ']';
  } else {
    out += R"(","coordinates":)";
    put_coordinates(cursor, header);
  }
  out += '}';
}

void GeoJsonText::put_coordinates(WkbCursor& cursor, const WkbHeader& header) {
  std::string& out = *out_;
  if (header.type == WkbType::point) {
    if (std::isnan(WkbCursor(cursor).vertex().x)) {
      cursor.vertex();
      out += "[]";
      return;
    }
    read_line(cursor, 1);
    return put_position(0, header.has_z);
  }
  if (header.type == WkbType::line) {
    read_line(cursor, cursor.count());
    return put_line(header.has_z);
  }
  out += '[';
  for (std::uint32_t i = 0, count = cursor.count(); i < count; ++i) {
    if (i > 0) out += ',';
    if (header.type != WkbType::polygon) {
      const WkbHeader part = cursor.header();
      if (static_cast<int>(part.type) != static_cast<int>(header.type) - 3) throw BadGeometry();
      put_coordinates(cursor, part);
      continue;
    }
    read_line(cursor, cursor.count());
    if (!points_.empty() && points_.front() != points_.back()) {
      points_.push_back(points_.front());
      heights_.push_back(heights_.front());
    }
    if (const double area = signed_area(points_); i == 0 ? area < 0 : area > 0) {
      std::ranges::reverse(points_);
      std::ranges::reverse(heights_);
    }
    put_line(header.has_z);
  }
  out += ']';
}

void GeoJsonText::read_line(WkbCursor& cursor, std::uint32_t count) {
  points_.clear();
  heights_.clear();
  for (std::uint32_t i = 0; i < count; ++i) {
    const Vertex v = cursor.vertex();
    if (!std::isfinite(v.x) || !std::isfinite(v.y)) throw BadGeometry();
    points_.push_back({v.x, v.y});
    heights_.push_back(std::isfinite(v.z) ? v.z : 0);
  }
  if (reproject_ && !transform_.apply(points_)) throw BadGeometry();
  if (reproject_) wrap_longitudes(points_);
  for (std::size_t i = 1; i < points_.size(); ++i) {
    const double jump = std::abs(points_[i].x - points_[i - 1].x);
    crosses_antimeridian_ |= jump > 180 && jump < 360;
  }
}

void GeoJsonText::put_position(std::size_t index, bool has_z) {
  const auto rounded = [&](double value) {
    return rounding_ > 0 && std::abs(value) < 1e6 ? std::round(value * rounding_) / rounding_ : value;
  };
  std::string& out = *out_;
  append_number(out += '[', rounded(points_[index].x));
  append_number(out += ',', rounded(points_[index].y));
  if (has_z) append_number(out += ',', heights_[index]);
  out += ']';
}

void GeoJsonText::put_line(bool has_z) {
  *out_ += '[';
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (i > 0) *out_ += ',';
    put_position(i, has_z);
  }
  *out_ += ']';
}

}  // namespace roofyield
