#pragma once

#include <optional>

#include "study/yield_sources.hpp"

namespace roofyield {

/// One thread's way to the sunshine of any site.
class SolarSource {
 public:
  /// `layers` are the rasters that the sites' climates come from, if any. They must outlive it.
  explicit SolarSource(std::unique_ptr<YieldMethod> method, std::span<const Layer> layers = {});

  YieldMethod& method() { return *method_; }
  /// The cell that sets the level of a site's yield, in longitude and latitude. Nothing without rasters.
  std::optional<Box> cell_at(Point lon_lat);

 private:
  std::unique_ptr<YieldMethod> method_;
  const Grid* grid_ = nullptr;
  std::optional<Transform> to_grid_, from_grid_;
};

}  // namespace roofyield
