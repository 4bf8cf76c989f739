#include "study/solar_source.hpp"

#include <array>
#include <cmath>

namespace roofyield {

SolarSource::SolarSource(std::unique_ptr<YieldMethod> method, std::span<const Layer> layers)
    : method_(std::move(method)) {
  for (const char* name : {"PVOUT", "GTI", "GHI", "PVOUT_01"}) {
    const auto layer = std::ranges::find(layers, name, &Layer::name);
    if (layer != layers.end() && grid_ == nullptr) grid_ = &layer->grid();
  }
}

std::optional<Box> SolarSource::cell_at(Point lon_lat) {
  if (grid_ == nullptr) return std::nullopt;
  if (!to_grid_) {
    to_grid_.emplace(Crs::wgs84(), grid_->crs());
    from_grid_.emplace(grid_->crs(), Crs::wgs84());
  }
  if (!to_grid_->apply({&lon_lat, 1})) return std::nullopt;
  const Point cell = grid_->to_cell(lon_lat);
  const Point first{std::floor(cell.x), std::floor(cell.y)};
  std::array corners{grid_->to_world(first), grid_->to_world(first + Point{1, 1})};
  if (!from_grid_->apply(corners)) return std::nullopt;
  Box box;
  for (const Point corner : corners) box.add(corner);
  return box;
}

}  // namespace roofyield
