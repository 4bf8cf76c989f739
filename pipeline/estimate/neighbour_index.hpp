#pragma once

#include <vector>

#include "core/log.hpp"
#include "pipeline/engine/stage.hpp"
#include "study/neighbourhood.hpp"

namespace roofyield {

/// Every footprint of the input with its height, for shade and overlaps. It reads the whole input for itself, whatever
/// the shard or box, so that no border hides a neighbour. A part that is a place reads only itself and its margin.
class NeighbourIndex {
 public:
  explicit NeighbourIndex(const Plan& plan);

  /// Reads the input, with the columns that earlier steps add to it.
  void build(const Plan& plan);
  const Neighbourhood& buildings() const { return buildings_; }
  void report() const;

 private:
  class StoringStage;

  std::vector<StepSpec> column_steps_;
  Neighbourhood buildings_;
  Tally too_large_;
};

}  // namespace roofyield
