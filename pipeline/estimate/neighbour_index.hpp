#pragma once

#include "pipeline/stages/row_settings.hpp"
#include "roof/faces/roof_tags.hpp"

namespace roofyield {

/// Finds each roof's skylines, and how much of it lies in other footprints. It first reads the whole input for itself,
/// whatever the shard or box, so that no border hides a neighbour.
class NeighbourStage final : public Stage {
 public:
  struct State;

  explicit NeighbourStage(Plan& plan);

  void start(const Plan& plan) override;
  Step step(Work& work) override;
  void run(Work& work, State& state);
  void finish() override;

 private:
  class Filing;
  /// Where the heights of one schema's rows are.
  struct Heights {
    Heights(const Schema& schema, const Settings& settings);
    /// Missing when it is not known.
    double at(const Batch& batch, std::size_t row, const BuildingTags& own_tags) const;

    RoofTags tags;
    std::optional<std::size_t> column;
    double fixed_m;
  };

  RoofOptions options_;
  std::vector<StepSpec> column_steps_;
  Heights heights_;
  BuildingStore store_;
  std::optional<std::size_t> overlap_;
  Tally without_height_, overlapping_, too_large_;
};

}  // namespace roofyield
