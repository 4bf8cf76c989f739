#include "roof/shade/neighbours.hpp"

#include <geos_c.h>

#include <array>

#include "core/fast_atan.hpp"
#include "core/units.hpp"
#include "geo/local_frame.hpp"
#include "geo/wkb.hpp"

namespace roofyield {
namespace {

constexpr int steps = 72;
/// A building that cannot reach one degree above the horizon hides next to no light.
constexpr double least_slope = 0.0175;

/// In steps clockwise from north, from one turn to two so that it is never negative. Good to 0.001 degrees.
float bearing(float east, float north) {
  float angle = fast_atan(std::abs(east), std::abs(north)) * (steps / (2 * std::numbers::pi_v<float>));
  angle = north < 0 ? steps / 2.0F - angle : angle;
  return east < 0 ? 2 * steps - angle : steps + angle;
}

}  // namespace

std::vector<float> Neighbours::skyline_from(Point eye) {
  static const auto rays = [] {
    std::array<std::array<float, 2>, steps> all{};
    for (int i = 0; i < steps; ++i)
      all[i] = {static_cast<float>(std::sin(radians(360.0 * i / steps))),
                static_cast<float>(std::cos(radians(360.0 * i / steps)))};
    return all;
  }();
  const auto eye_x = static_cast<float>(eye.x);
  const auto eye_y = static_cast<float>(eye.y);
  bearings_.resize(corners_.size());
  for (std::size_t i = 0; i < corners_.size(); ++i)
    bearings_[i] = bearing(corners_[i].x - eye_x, corners_[i].y - eye_y);

  // Most walls lie between two rays. Finding the rest without a branch is much the quicker.
  std::vector<std::uint32_t> crossed(corners_.size());
  std::size_t count = 0;
  for (std::uint32_t i = 1; i < corners_.size(); ++i) {
    crossed[count] = i;
    count += static_cast<int>(corners_[i].rise_m > 0) &
             static_cast<int>(static_cast<int>(bearings_[i - 1]) != static_cast<int>(bearings_[i]));
  }

  std::vector<float> slopes(steps);
  for (const std::uint32_t i : std::span(crossed).first(count)) {
    const Corner& from = corners_[i - 1];
    const Corner& to = corners_[i];
    float first = std::min(bearings_[i - 1], bearings_[i]);
    float last = std::max(bearings_[i - 1], bearings_[i]);
    if (last - first > steps / 2.0F) std::tie(first, last) = std::pair(last, first + steps);
    const float along_x = to.x - from.x;
    const float along_y = to.y - from.y;
    const float scale = to.rise_m / (std::abs((from.x - eye_x) * along_y - (from.y - eye_y) * along_x) + 1e-9F);
    for (int step = static_cast<int>(first) + 1; step <= static_cast<int>(last); ++step) {
      const auto& ray = rays[step % steps];
      slopes[step % steps] = std::max(slopes[step % steps], scale * std::abs(ray[0] * along_y - ray[1] * along_x));
    }
  }
  for (float& slope : slopes) slope = (bearing(slope, 1) - steps) * (360.0F / steps);
  return slopes;
}

std::vector<Skyline> Neighbours::skylines(const Shape& lon_lat, double height_m, double radius_m) {
  const LocalFrame frame(lon_lat.box.centre());
  const Point half = frame.to_metres({lon_lat.box.max_x, lon_lat.box.max_y});
  Box reach;
  for (const double side : {-1, 1})
    reach.add(frame.to_lon_lat({side * (half.x + radius_m), side * (half.y + radius_m)}));
  corners_.clear();
  for (const Building* building : finder_.near(reach)) {
    const double rise_m = building->height_m - height_m;
    if (!(rise_m > 0)) continue;
    const Shape& shape = building->lon_lat;
    const Point low = frame.to_metres({shape.box.min_x, shape.box.min_y});
    const Point high = frame.to_metres({shape.box.max_x, shape.box.max_y});
    const Point gap{std::max({low.x - half.x, -half.x - high.x, 0.0}),
                    std::max({low.y - half.y, -half.y - high.y, 0.0})};
    if (std::sqrt(gap.x * gap.x + gap.y * gap.y) > std::min(radius_m, rise_m / least_slope)) continue;
    for (const Ring& ring : shape.rings) {
      for (std::uint32_t i = ring.begin; i < ring.end; ++i) {
        const Point corner = frame.to_metres(shape.points[i]);
        corners_.push_back({static_cast<float>(corner.x), static_cast<float>(corner.y),
                            i == ring.begin ? 0 : static_cast<float>(rise_m)});
      }
    }
  }
  if (corners_.empty()) return {};
  if (!lon_lat.is_polygonal()) return {{1, skyline_from({0, 0})}};

  // Four lines across the largest part, each with its place at a different distance along, and weighted by its length.
  frame.to_metres(lon_lat, metres_);
  const Point facing = across_main_axis(metres_);
  outline_.set(metres_, facing);
  const Outline::Part& part = *std::ranges::max_element(
      outline_.parts(), {}, [](const Outline::Part& one) { return one.box.width() * one.box.height(); });
  std::vector<Skyline> views;
  double all_m = 0;
  for (const Point place : {Point{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}}) {
    const double y = part.box.min_y + place.y * part.box.height();
    const std::vector<Stretch>& inside = outline_.clear_stretches(part, y, y, 0);
    double length_m = 0;
    for (const Stretch& stretch : inside) length_m += stretch.to - stretch.from;
    double left_m = place.x * length_m;
    for (const Stretch& stretch : inside) {
      if (left_m >= 0 && left_m < stretch.to - stretch.from)
        views.push_back({length_m, skyline_from(turned_back({stretch.from + left_m, y}, facing))});
      left_m -= stretch.to - stretch.from;
    }
  }
  for (const Skyline& view : views) all_m += view.share;
  for (Skyline& view : views) view.share /= all_m;
  return views;
}

double Neighbours::overlap_share(const Shape& lon_lat, std::int64_t row, const Geos& geos) {
  Geos::Geometry rest;
  for (const Building* other : finder_.near(lon_lat.box)) {
    const double ratio = other->lon_lat.area / lon_lat.area;
    if (!(std::abs(ratio - 1) < 1e-6 ? other->row < row : ratio > 1)) continue;
    if (!rest) rest = geos.polygons(lon_lat);
    rest = geos.own(GEOSDifference_r(geos.context(), rest.get(), geos.polygons(other->lon_lat).get()));
  }
  double area = lon_lat.area;
  if (rest && GEOSArea_r(geos.context(), rest.get(), &area) == 0) throw BadGeometry();
  // Shared walls leave slivers.
  return std::round(1000 * std::max(1 - area / lon_lat.area, 0.0)) / 1000;
}

}  // namespace roofyield
