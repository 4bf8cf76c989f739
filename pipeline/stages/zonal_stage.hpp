#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "pipeline/engine/stage.hpp"
#include "zonal/sampler.hpp"

namespace roofyield {

/// Adds statistics of raster layers under each shape, and marks rows that lack data.
class ZonalStage final : public Stage {
 public:
  /// The `zonal` command's columns.
  ZonalStage(Plan& plan, const ZonalSpec& spec);
  /// The mean of each layer as an internal column, for later stages.
  ZonalStage(Plan& plan, const std::vector<Layer>& layers);

  std::size_t mean_column(std::string_view layer) const;

  Step step(Work& work) override;
  /// Fails a run in which no feature meets the rasters.
  void finish() override;

 private:
  struct State;
  struct Output {
    std::size_t layer;  ///< Within its group.
    Statistic statistic;
    std::size_t column;
  };
  /// Layers on one grid, which share each shape's coverage.
  struct Group {
    std::vector<Layer> layers;
    std::vector<Output> outputs{};
  };

  /// Returns the layer's group, at whose end it now is.
  Group& add_layer(Plan& plan, Layer layer);
  void assume_crs_of(Layer& weights) const;
  void run(Work& work, State& state);
  void sample_group(Work& work, std::size_t index, State& state);
  std::string describe_extents() const;

  std::string input_name_;
  Crs input_crs_;
  bool must_meet_;
  SamplingRules rules_;
  std::vector<Statistic> statistics_;
  std::vector<Group> groups_;

  std::atomic<bool> any_row_{false}, any_meets_{false}, any_data_{false};
  std::mutex extent_mutex_;
  Box extent_;
};

}  // namespace roofyield
