#pragma once

#include <deque>
#include <string>
#include <vector>

#include "study/neighbourhood.hpp"

namespace roofyield {

/// The buildings of a file, in memory, so that any of them can be studied alone.
struct BuildingMap {
  std::string name;
  Crs crs;
  bool has_roof_models = false;
  std::vector<Shape> footprints{};  ///< In longitude and latitude.
  std::deque<std::string> roof_models{};
  std::vector<Building> buildings{};               ///< One for each footprint. They point into the two above.
  std::unique_ptr<Neighbourhood> neighbourhood{};  ///< Null unless it is needed.
};

}  // namespace roofyield
