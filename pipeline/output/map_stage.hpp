#pragma once

#include "core/log.hpp"
#include "pipeline/engine/destination.hpp"
#include "pipeline/engine/partial_sums.hpp"
#include "raster/map_cells.hpp"
#include "zonal/coverage.hpp"

namespace roofyield {

/// The columns that an output is to show: those asked for, or else energy, or else every result.
std::vector<std::size_t> band_columns(const OutputSpec& spec, const Schema& schema);

/// Writes columns as the bands of a GeoTIFF. An amount is shared among cells by covered area, so that the map sums to
/// the table; a rate is the mean over the roofs in a cell, weighted by their area in it.
class MapStage final : public Stage, public Summable {
 public:
  MapStage(Plan& plan, const Destination& destination);

  Step step(Work& work) override;
  void finish() override;
  void save_sums(SumsWriter& file) const override;
  void load_sums(SumsReader& file) override;

 private:
  struct Band {
    Field field;
    std::size_t column;
    std::size_t sum;  ///< Its place among a cell's sums. A rate's weight comes next.
  };

  void run(Work& work, Coverer& coverer, Footprints::Frame frame);
  bool read_values(const Batch& batch, std::size_t row, std::vector<double>& values);
  void report() const;
  void write() const;

  const Destination& destination_;
  Provenance provenance_;
  Grid canvas_;  ///< So large that it holds every roof; only the part that they cover is written.
  int threads_;
  std::vector<Band> bands_;
  std::size_t sums_per_cell_ = 0;
  std::unique_ptr<MapCells> cells_;
  Tally not_numbers_;
};

}  // namespace roofyield
