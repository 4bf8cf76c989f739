#pragma once

#include "pipeline/estimate/estimate_stage.hpp"
#include "pipeline/output/side_table.hpp"

namespace roofyield {

/// Writes the 8,760 hours of each roof's year to a table of their own.
class HourlyStage final : public Stage {
 public:
  HourlyStage(Plan& plan, const Destination& destination, const RowSettingsStage& settings, const EnergyStage& energy);

  Step step(Work& work) override;
  void finish() override { table_.close(); }

 private:
  struct Roof {
    std::int64_t row;
    Site site;
    Parameters parameters;
    double capacity_kwp;
    Arrangement arrangement;
  };

  void write(const Roof& roof);

  const RowSettingsStage& settings_;
  const EnergyStage& energy_;
  YieldModel model_;
  SideTable table_;
  std::vector<Inverter> inverters_;
};

}  // namespace roofyield
