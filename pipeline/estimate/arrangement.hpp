#pragma once

#include <array>
#include <vector>

#include "energy/physics/plane.hpp"
#include "roof/shade/neighbours.hpp"

namespace roofyield {

/// How one roof's modules stand, and what stands round them.
struct Arrangement {
  struct Part {
    Plane plane;
    double share;  ///< Of the capacity.
  };

  bool wants_layout = false;
  /// The first is the one that results name. With none, all modules are on the plane that the settings give.
  std::array<Part, 4> parts{};
  std::size_t part_count = 0;
  std::vector<Skyline> skylines{};
};

}  // namespace roofyield
