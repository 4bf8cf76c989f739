#pragma once

#include "energy/yield/yield_model.hpp"
#include "pipeline/engine/job.hpp"
#include "pipeline/estimate/module_placer.hpp"
#include "pipeline/estimate/roof_stage.hpp"

namespace roofyield {

/// Adds each roof's plane, specific yield and energy.
class EnergyStage final : public Stage {
 public:
  struct State;

  /// Adds the zonal stage that its method needs before it.
  EnergyStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings, const RoofStage& roof);

  const YieldSources& sources() const { return sources_; }
  Site site_of(const Batch& batch, std::size_t row) const;
  double capacity_of(const Batch& batch, std::size_t row) const { return batch.columns[roof_.capacity].real(row); }
  double yield_of(const Batch& batch, std::size_t row) const { return batch.columns[results_[specific]].real(row); }
  /// The hours of one kWp, for a row that has a yield.
  void hours_of(const Work& work, std::size_t row, const Parameters& parameters, YieldModel& model,
                Hourly& hours) const;
  /// Rewrites a row's capacity and energy, which may be missing, and all that follows from them.
  void resize(Batch& batch, std::size_t row, double capacity_kwp, double energy_kwh) const;

  /// Takes what inverters clip, in kWh/kWp, off each month's share of the energy. Call it before `resize`.
  void clip_months(Batch& batch, std::size_t row, const Monthly& lost) const;

  Step step(Work& work) override;
  void run(Work& work, State& state);
  void finish() override;

 private:
  enum Result { tilt, azimuth, poa, specific, energy, p90, first_month };

  /// False when the row has no yield.
  bool settle(Batch& batch, std::size_t row, const Parameters& parameters, YieldModel& model);

  const RowSettingsStage& settings_;
  RoofStage::Columns roof_;
  YieldSources sources_;
  ModulePlacer placer_;
  std::optional<std::size_t> shade_;
  std::vector<std::pair<std::size_t, ClimateSlot>> climate_;
  std::vector<std::size_t> results_;
  std::vector<std::size_t> shares_;  ///< Of the energy, for P90 and each month.
  std::size_t method_;
  Tally far_, unknown_region_, nearest_region_, fallback_region_;
};

}  // namespace roofyield
