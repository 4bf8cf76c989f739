#pragma once

#include "pipeline/engine/partial_sums.hpp"
#include "pipeline/engine/stage.hpp"
#include "totals/supply_totals.hpp"

namespace roofyield {

/// Writes the supply curve of the rows as a table.
class SupplyCurveStage final : public Stage, public Summable {
 public:
  /// Only for saving sums.
  explicit SupplyCurveStage(Plan& plan);
  SupplyCurveStage(Plan& plan, const SupplyCurveSpec& spec);

  Step step(Work& work) override;
  void finish() override;
  void save_sums(SumsWriter& file) const override;
  void load_sums(SumsReader& file) override;

 private:
  SupplyTotals supply_;
  std::unique_ptr<Plan> branch_;
};

}  // namespace roofyield
