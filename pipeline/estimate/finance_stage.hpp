#pragma once

#include "finance/money_model.hpp"
#include "pipeline/estimate/estimate_stage.hpp"
#include "pipeline/output/side_table.hpp"

namespace roofyield {

/// Adds each roof's cost, savings and returns. When sizing, it first finds the best size, and scales the roof's
/// capacity and energy to that.
class FinanceStage final : public Stage {
 public:
  struct State;

  FinanceStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings, const RoofStage& roof,
               const EnergyStage& energy);

  Step step(Work& work) override;
  void run(Work& work, State& state);
  void finish() override;

 private:
  void appraise(Work& work, std::size_t row, State& state);
  void write_tables(Work& work, std::size_t row, const Candidate& chosen, State& state);

  const RowSettingsStage& settings_;
  RoofStage::Columns roof_;
  const EnergyStage& energy_;
  MoneySources sources_;
  bool sizing_;
  bool strict_;
  std::vector<std::size_t> money_, customer_;
  std::optional<std::size_t> limit_, roof_capacity_, inverters_;
  std::optional<SideTable> cash_flows_, candidates_;
  Tally faults_, without_size_;
};

}  // namespace roofyield
