#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "core/error.hpp"
#include "geo/shape.hpp"

namespace roofyield {

class BadGeometry : public DataError {
 public:
  BadGeometry() : DataError("malformed geometry") {}
};

/// Values past `collection` are curves and surfaces, which OGR turns into these.
enum class WkbType : std::uint32_t { point = 1, line, polygon, multi_point, multi_line, multi_polygon, collection };

/// As GeoJSON spells them.
inline constexpr std::array<std::string_view, 7> wkb_type_names{
    "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"};

inline std::string_view name_of(WkbType type) { return wkb_type_names[static_cast<std::size_t>(type) - 1]; }

struct WkbHeader {
  WkbType type;
  bool has_z = false;
  bool has_m = false;

  bool is_linear() const { return type <= WkbType::collection; }
  std::uint32_t iso_code() const { return static_cast<std::uint32_t>(type) + (has_z ? 1000 : 0) + (has_m ? 2000 : 0); }
};

struct Vertex {
  double x, y, z, m;
};

/// Reads well-known binary, ISO or extended, of either byte order. Anything malformed throws BadGeometry.
class WkbCursor {
 public:
  static constexpr int deepest_nesting = 32;

  explicit WkbCursor(std::string_view wkb) : rest_(wkb) {}

  WkbHeader header();
  /// A number of rings, vertices or parts, which is never more than the bytes left could hold.
  std::uint32_t count();
  /// Of the geometry whose header was read last. Z and M are 0 when it has none.
  Vertex vertex();
  /// Appends a count's worth of vertices, without Z and M.
  void append_points(std::vector<Point>& points);

 private:
  template <class Value>
  Value take();

  std::string_view rest_;
  bool swap_ = false;
  WkbHeader last_{};
};

/// Appends little-endian ISO well-known binary.
class WkbBuilder {
 public:
  explicit WkbBuilder(std::string& out) : out_(out) {}

  void header(WkbHeader header) {
    out_ += '\1';
    put(header.iso_code());
  }
  void count(std::size_t count) { put(static_cast<std::uint32_t>(count)); }
  void coordinate(double value) { put(value); }
  /// Leaves room for a count that `set_count` fills in.
  std::size_t open_count() {
    count(0);
    return out_.size() - sizeof(std::uint32_t);
  }
  void set_count(std::size_t at, std::uint32_t count) { std::memcpy(&out_[at], &count, sizeof count); }

 private:
  template <class Value>
  void put(Value value) {
    out_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  std::string& out_;
};

/// What a geometry held besides the polygons or points that went into its shape.
struct WkbContent {
  bool curves = false;  ///< Reading stopped at a curve; make the geometry linear and read it again.
  bool lines = false;
  bool collection = false;  ///< Its polygons are allowed to overlap.
};

/// Reads the polygons of a geometry or, if it has none, its points. Rings are as given: maybe open or too short.
WkbContent read_shape(std::string_view wkb, Shape& shape);

/// A shape's polygons as a MultiPolygon.
std::string to_wkb(const Shape& polygons);

}  // namespace roofyield
