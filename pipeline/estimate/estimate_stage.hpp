#pragma once

#include <optional>

#include "pipeline/estimate/building_reader.hpp"
#include "pipeline/estimate/detail_tables.hpp"
#include "pipeline/estimate/estimate_warnings.hpp"
#include "pipeline/estimate/height_sources.hpp"
#include "pipeline/estimate/irradiation_map.hpp"
#include "pipeline/estimate/neighbour_index.hpp"
#include "pipeline/estimate/result_columns.hpp"
#include "pipeline/estimate/table_notes.hpp"
#include "pipeline/stages/row_settings.hpp"
#include "study/money_sources.hpp"
#include "study/yield_sources.hpp"

namespace roofyield {

/// Takes each row through the models in turn: faces, layout, shade, energy, and then money or the best size.
///
/// They are one stage because a roof's faces, modules and horizons are far larger than its row. Each roof is finished
/// while they are in the processor's cache, and only its results are kept.
class EstimateStage final : public Stage {
 public:
  /// Adds the zonal stage that its method needs before it.
  EstimateStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings);

  void start(const Plan& plan) override;
  Step step(Work& work) override;
  void finish() override;

 private:
  class Worker;

  const RowSettingsStage& settings_;
  bool has_geometry_, sizing_, strict_;
  bool wants_months_ = false;
  RoofOptions roof_options_;  ///< For those that hold for the whole run.
  BuildingReader buildings_;
  TableNotes table_notes_;
  bool takes_roofs_;
  bool wants_relative_yield_ = false;
  ShareClasses classes_;
  EstimateWarnings warnings_;
  std::optional<NeighbourIndex> neighbours_;
  YieldSources yield_sources_;
  std::vector<std::pair<std::size_t, ClimateSlot>> climate_columns_;
  MoneySources money_sources_;
  Crs crs_;
  HeightSources heights_;
  std::optional<DetailTables> tables_;
  std::optional<IrradiationMap> irradiation_;
  std::optional<ResultColumns> columns_;
};

}  // namespace roofyield
