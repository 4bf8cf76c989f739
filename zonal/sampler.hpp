#pragma once

#include <optional>
#include <span>
#include <vector>

#include "raster/layer.hpp"
#include "zonal/cell_weights.hpp"
#include "zonal/coverage.hpp"
#include "zonal/statistic.hpp"

namespace roofyield {

struct SamplingRules {
  PixelRule pixels = PixelRule::fractional;
  bool by_cell_area = false;  ///< A cell counts by its ground area in means, spreads, quantiles and shares.
  std::optional<Layer> weights{};
};

/// Summarises layers that share one grid under one shape after another, for one thread.
class Sampler {
 public:
  /// Gathers only what `statistics` need. The layers and the rules must outlive it.
  Sampler(std::span<const Layer> layers, const SamplingRules& rules, std::span<const Statistic> statistics);

  /// `zone` is valid, measured and in the grid's CRS. The result lives until the next call.
  const Coverage& cover(const PlacedZone& zone) { return coverer_.cover(zone); }
  /// `coverage` is that of `shape`.
  void summarise(const Shape& shape, const Coverage& coverage);
  double value_in(std::size_t layer, const CellRun& cell) { return readers_[layer].at(cell.column, cell.row); }
  const Summary& summary(std::size_t layer) const { return summaries_[layer]; }
  /// True when part of the last shape had values and no weight.
  bool lacks_weights() const { return lacks_weights_; }

 private:
  void add(Summary& summary, double value, double share, double area_m2) const;
  void add_runs(const Coverage& coverage);
  void add_weighted(const Shape& shape, const Coverage& coverage);

  const SamplingRules& rules_;
  bool needs_histogram_ = false;
  Coverer coverer_;
  std::vector<CellReader> readers_;
  std::vector<Summary> summaries_;
  std::optional<CellAreas> areas_;
  std::optional<CellWeights> weights_;
  bool lacks_weights_ = false;
};

}  // namespace roofyield
