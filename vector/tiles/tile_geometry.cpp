#include "vector/tiles/tile_geometry.hpp"

#include <geos_c.h>
#include <protozero/varint.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "geo/clip.hpp"
#include "geo/simple_ring.hpp"
#include "geo/wkb.hpp"

namespace roofyield {
namespace {

// From the specification of Mapbox Vector Tiles 2.1.
constexpr std::uint32_t move_to = 1, line_to = 2, close_path = 7;

constexpr double tile_margin = 64;

std::uint32_t command(std::uint32_t kind, std::size_t count) { return kind | static_cast<std::uint32_t>(count) << 3; }

/// Rounds each point to whole steps. A ring that is left with no area is dropped, and so are its holes.
void round_rings(const Shape& exact, Shape& rounded) {
  rounded.clear();
  bool has_shell = false;
  for (const Ring& ring : exact.rings) {
    if (ring.hole && !has_shell) continue;
    const std::size_t start = rounded.points.size();
    for (const Point point : exact.of(ring)) {
      const Point step{std::floor(point.x + 0.5), std::floor(point.y + 0.5)};
      if (rounded.points.size() == start || step != rounded.points.back()) rounded.points.push_back(step);
    }
    const std::span<const Point> points = std::span(rounded.points).subspan(start);
    const bool has_area = points.size() >= 4 && signed_area(points) != 0;
    if (!ring.hole) has_shell = has_area;
    if (has_area) {
      rounded.end_ring(ring.hole);
    } else {
      rounded.points.resize(start);
    }
  }
}

}  // namespace

void TileGeometry::start(Tile tile) {
  tile_ = tile;
  cursor_ = {0, 0};
  is_polygon_ = false;
  commands_.clear();
}

Point TileGeometry::in_tile(WorldPoint place) const {
  const double scale = extent / static_cast<double>(std::uint64_t{1} << (world_bits - tile_.zoom));
  return {place.x * scale - static_cast<double>(tile_.x) * extent,
          place.y * scale - static_cast<double>(tile_.y) * extent};
}

void TileGeometry::put_step(Point to) {
  commands_.push_back(protozero::encode_zigzag32(static_cast<std::int32_t>(to.x - cursor_.x)));
  commands_.push_back(protozero::encode_zigzag32(static_cast<std::int32_t>(to.y - cursor_.y)));
  cursor_ = to;
}

void TileGeometry::add_point(WorldPoint place) {
  const Point point = in_tile(place);
  if (!Box{0, 0, extent, extent}.holds(point)) return;
  if (commands_.empty()) commands_.push_back(command(move_to, 0));
  commands_[0] += command(0, 1);
  put_step({std::floor(point.x), std::floor(point.y)});
}

void TileGeometry::put_ring(std::span<const Point> ring) {
  is_polygon_ = true;
  commands_.push_back(command(move_to, 1));
  put_step(ring[0]);
  commands_.push_back(command(line_to, ring.size() - 2));
  for (const Point point : ring.subspan(1, ring.size() - 2)) put_step(point);
  commands_.push_back(command(close_path, 1));
}

void TileGeometry::mend_rounded() {
  try {
    if (!geos_.repair(rounded_) || rounded_.empty()) return;
    // A repair puts new corners between the steps. GEOS rounds those and keeps the polygons valid.
    rounded_ = geos_.shape_of(GEOSGeom_setPrecision_r(geos_.context(), geos_.polygons(rounded_).get(), 1, 0));
  } catch (const BadGeometry&) {  // The feature is then drawn as a speck.
    rounded_.clear();
  }
}

void TileGeometry::add_polygons(std::span<const WorldPoint> points, std::span<const Ring> rings) {
  exact_.clear();
  exact_.rings.assign(rings.begin(), rings.end());
  for (const WorldPoint place : points) exact_.points.push_back(in_tile(place));
  const Box reach = Box{0, 0, extent, extent}.grown(tile_margin);
  const auto is_in_reach = [&](Point point) { return reach.holds(point); };
  if (!std::ranges::all_of(exact_.points, is_in_reach)) exact_ = clip_to_box(exact_, reach);

  round_rings(exact_, rounded_);
  if (rounded_.empty()) return;
  if (rounded_.rings.size() > 1 || !is_surely_simple(rounded_.points)) mend_rounded();
  for (const Ring& ring : rounded_.rings) {
    const std::span<Point> corners = rounded_.of(ring);
    if ((signed_area(corners) < 0) != ring.hole) std::ranges::reverse(corners);
    put_ring(corners);
  }
}

void TileGeometry::add_square(int left, int top, int side) {
  std::array<Point, 5> ring{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
  for (Point& corner : ring) corner = {left + side * corner.x, top + side * corner.y};
  put_ring(ring);
}

void TileGeometry::add_speck(WorldPoint place) {
  const Point point = in_tile(place);
  if (point.x >= 0 && point.x < extent && point.y >= 0 && point.y < extent)
    add_square(static_cast<int>(point.x), static_cast<int>(point.y), 1);
}

}  // namespace roofyield
