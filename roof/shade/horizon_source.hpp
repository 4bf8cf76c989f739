#pragma once

#include "roof/building.hpp"
#include "roof/roof.hpp"

namespace roofyield {

/// Finds what hides the sky from roofs, for one thread.
class HorizonSource {
 public:
  virtual ~HorizonSource() = default;

  /// Adds views to a roof whose modules are grouped, and gives each group its own. It may split groups to do so.
  virtual void shade(const Building& building, Roof& roof) = 0;
};

}  // namespace roofyield
