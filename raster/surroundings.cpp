#include "raster/surroundings.hpp"

#include <cpl_string.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>

#include "geo/clip.hpp"
#include "geo/gdal_support.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

/// Wider than the gaps between the places that are tried on a grid of the whole world.
constexpr double margin_deg = 10;
/// Keeps a cut on its own side of the meridian along which a projection is torn.
constexpr double hair_deg = 1e-9;

/// A CRS that states none, as UTM's PROJ string does not, is not torn near the grid.
double central_meridian_deg(const Crs& crs, double of_grid) {
  const GdalErrors errors(GdalErrors::Warnings::hide);
  const OGRSpatialReference reference = crs.to_gdal();
  char* definition = nullptr;
  reference.exportToProj4(&definition);
  const CPLStringList terms(CSLTokenizeString(definition));
  CPLFree(definition);
  const char* meridian = terms.FetchNameValue("+lon_0");
  return meridian != nullptr ? CPLAtof(meridian) + reference.GetPrimeMeridian() : of_grid;
}

bool move_point(Transform& transform, Point& point) { return transform.apply({&point, 1}); }

bool lies_within(const Box& inner, const Box& outer) {
  return inner.min_x >= outer.min_x && inner.max_x <= outer.max_x && inner.min_y >= outer.min_y &&
         inner.max_y <= outer.max_y;
}

Box moved_east(const Box& box, double shift) { return {box.min_x + shift, box.min_y, box.max_x + shift, box.max_y}; }

}  // namespace

Surroundings::Surroundings(const Crs& from, const Grid& grid)
    : grid_(grid),
      from_(from),
      lon_lat_crs_(from.full_turn() == 360 ? from : Crs::wgs84()),
      to_lon_lat_(from, lon_lat_crs_),
      from_lon_lat_(lon_lat_crs_, grid.crs()),
      from_given_(from, grid.crs()) {
  find_window();
}

void Surroundings::find_window() {
  constexpr int steps = 64;
  Transform from_grid(grid_.crs(), lon_lat_crs_);
  double least_distance = steps;
  Point inner_cell{};
  for (int down = 0; down <= steps; ++down) {
    for (int across = 0; across <= steps; ++across) {
      const Point cell{1.0 * grid_.width() * across / steps, 1.0 * grid_.height() * down / steps};
      Point place = grid_.to_world(cell);
      if (!move_point(from_grid, place)) continue;
      places_.push_back(place);
      const double distance = std::hypot(across - steps / 2.0, down - steps / 2.0);
      if (distance >= least_distance) continue;
      least_distance = distance;
      inner_cell = cell;
      inner_place_ = place;
    }
  }
  if (places_.empty()) return;

  const double meridian = central_meridian_deg(grid_.crs(), inner_place_.x);
  const auto near_meridian = [&](Point place) {
    return Point{meridian + std::remainder(place.x - meridian, 360), place.y};
  };
  inner_place_ = near_meridian(inner_place_);
  Box box;
  for (const Point place : places_) box.add(near_meridian(place));
  for (const double latitude : {-90.0, 90.0}) {
    Point pole{meridian, latitude};
    if (grid_.crs().full_turn() == 0 && move_point(from_lon_lat_, pole) && grid_.holds(grid_.to_cell(pole)))
      box.add(Box{meridian - 180, latitude, meridian + 180, latitude});
  }
  box = box.grown(margin_deg);
  window_ = {std::max(box.min_x, meridian - 180 + hair_deg), std::max(box.min_y, -90.0),
             std::min(box.max_x, meridian + 180 - hair_deg), std::min(box.max_y, 90.0)};

  constexpr double speck = 0.01;
  Shape sample = rectangle({inner_cell.x, inner_cell.y, inner_cell.x + speck, inner_cell.y + speck});
  for (Point& p : sample.points) p = grid_.to_world(p);
  sample.measure();
  Projector(grid_.crs(), lon_lat_crs_).project(sample, lon_lat_);
  cell_m2_ = lon_lat_.area > 0 ? ground_area_m2(lon_lat_) / (speck * speck)
                               : std::pow(grid_.crs().metres_per_unit(), 2) / grid_.cells_per_area();
}

PlacedZone Surroundings::place(const Shape& zone, const Shape& projected) {
  if (!zone.is_polygonal()) return keep_points_that_project(zone);
  if (window_.empty() || (!projected.empty() && grid_.crs() == lon_lat_crs_)) return {projected};
  to_lon_lat_.project(zone, lon_lat_);
  if (lon_lat_.empty()) return cut_as_given(zone);

  kept_.clear();
  for (int turns = -2; turns <= 2; ++turns) {
    const Box window = moved_east(window_, 360.0 * turns);
    if (!window.touches(lon_lat_.box)) continue;
    if (!projected.empty() && lies_within(lon_lat_.box, window)) return {projected};
    const Shape part = clip_to_box(lon_lat_, window);
    for (const Ring& ring : part.rings) {
      for (const Point p : part.of(ring)) kept_.points.push_back({p.x - 360.0 * turns, p.y});
      kept_.end_ring(ring.hole);
    }
  }
  kept_.measure();
  project_kept();
  if (kept_.empty()) return {placed_, ground_area_m2(lon_lat_) / cell_m2_};
  // A cut along the tear takes only a hair.
  const bool is_whole = lon_lat_.area - kept_.area < 4 * hair_deg * lon_lat_.box.height();
  return {placed_, is_whole ? 0 : std::max(ground_area_m2(lon_lat_) - ground_area_m2(kept_), 0.0) / cell_m2_};
}

void Surroundings::project_kept() {
  constexpr double longest_edge_deg = 0.01;
  densify(kept_, longest_edge_deg, placed_);
  const std::vector<Point> lon_lat = placed_.points;
  if (!from_lon_lat_.apply(placed_.points)) {
    // A pole on the rim of a map has a place at every longitude, which its neighbours have not.
    constexpr double near_pole_deg = 89.9999;
    for (std::size_t i = 0; i < lon_lat.size(); ++i)
      placed_.points[i] = last_place_towards({lon_lat[i].x, std::clamp(lon_lat[i].y, -near_pole_deg, near_pole_deg)});
  }
  placed_.measure();
  unwrap_longitudes(placed_, grid_.crs().full_turn(), true);
}

Point Surroundings::last_place_towards(Point lon_lat) {
  Point place = lon_lat;
  if (move_point(from_lon_lat_, place)) return place;
  Point inside = inner_place_;
  Point outside = lon_lat;
  for (int halving = 0; halving < 16; ++halving) {
    const Point middle = 0.5 * (inside + outside);
    place = middle;
    if (move_point(from_lon_lat_, place)) {
      inside = middle;
    } else {
      outside = middle;
    }
  }
  move_point(from_lon_lat_, inside);
  return inside;
}

PlacedZone Surroundings::cut_as_given(const Shape& zone) {
  if (!window_as_given_) {
    Transform to_given(lon_lat_crs_, from_);
    Box box;
    for (Point place : places_) {
      if (move_point(to_given, place)) box.add(place);
    }
    window_as_given_ = box.empty() ? box : box.grown((box.width() + box.height()) / 100);
  }
  placed_.clear();
  if (!window_as_given_->touches(zone.box)) return {placed_};
  kept_ = clip_to_box(zone, *window_as_given_);
  kept_.measure();
  Projector(from_, grid_.crs()).project(kept_, placed_);
  return {placed_, (zone.area - kept_.area) * std::pow(from_.metres_per_unit(), 2) / cell_m2_};
}

PlacedZone Surroundings::keep_points_that_project(const Shape& zone) {
  placed_.clear();
  for (Point point : zone.points) {
    if (move_point(from_given_, point)) placed_.points.push_back(point);
  }
  placed_.measure();
  return {placed_, static_cast<double>(zone.points.size() - placed_.points.size())};
}

}  // namespace roofyield
