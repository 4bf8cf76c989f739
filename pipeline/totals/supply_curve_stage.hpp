#pragma once

#include "finance/supply_curve.hpp"
#include "pipeline/engine/partial_sums.hpp"
#include "totals/rollup.hpp"

namespace roofyield {

/// Gathers a supply curve from the rows as they pass.
class SupplyCollector {
 public:
  explicit SupplyCollector(const Plan& plan);

  bool has_columns() const { return lcoe_ && energy_; }
  void collect(Work& work);
  const SupplyCurve& curve() const { return curve_; }
  SupplyCurve& curve() { return curve_; }

 private:
  NumberColumn lcoe_, capacity_, energy_, curtailed_, roofs_, left_out_;
  SupplyCurve curve_;
};

/// Writes that curve as a table.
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
  SupplyCollector collector_;
  std::unique_ptr<Plan> branch_;
};

}  // namespace roofyield
