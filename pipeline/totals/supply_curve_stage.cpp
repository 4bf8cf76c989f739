#include "pipeline/totals/supply_curve_stage.hpp"

#include <bit>

#include "pipeline/engine/runner.hpp"

namespace roofyield {

SupplyCurveStage::SupplyCurveStage(Plan& plan) : supply_(plan.results()) {
  if (!supply_.has_columns())
    throw UsageError("a supply curve needs the columns lcoe and energy_kwh, from estimate or size");
}

SupplyCurveStage::SupplyCurveStage(Plan& plan, const SupplyCurveSpec& spec) : SupplyCurveStage(plan) {
  const Schema schema{
      .fields =
          {{"lcoe"}, {"roofs", Type::int64}, {"capacity_mwp"}, {"energy_gwh"}, {"cumulative_mwp"}, {"cumulative_gwh"}},
      .layer_name = "supply_curve",
      .has_geometry = false};
  branch_ = plan_branch(plan, plan.settings, schema, {{OutputSpec{spec.path}}});
}

Stage::Step SupplyCurveStage::step(Work& /*work*/) {
  return [this](Work& work) { work.commits.push_back(supply_.read(work.batch)); };
}

void SupplyCurveStage::save_sums(SumsWriter& file) const {
  // The bits of an LCOE rise with it, and those of a missing one come last.
  for (const SupplyCurve::Step& step : supply_.curve.steps())
    file.add({std::bit_cast<std::uint64_t>(step.lcoe), "", {step.capacity_kwp, step.energy_kwh, step.roofs}});
}

void SupplyCurveStage::load_sums(SumsReader& file) {
  for (PartialSum step; file.next(step);)
    supply_.curve.add(std::bit_cast<double>(step.position), step.sums.at(0), step.sums.at(1), step.sums.at(2));
}

void SupplyCurveStage::finish() {
  const std::vector<SupplyCurve::Step> steps = supply_.curve.steps();
  Batch rows;
  rows.reset(branch_->schema, 0, steps.size());
  for (const SupplyCurve::Step& step : steps) {
    rows.geometry.push_null();
    rows.columns[0].push_real(step.lcoe);
    rows.columns[1].push_integer(std::llround(step.roofs));
    std::size_t column = 2;
    for (const double value :
         {step.capacity_kwp / 1e3, step.energy_kwh / 1e6, step.cumulative_kwp / 1e3, step.cumulative_kwh / 1e6}) {
      rows.columns[column++].push_real(value);
    }
  }
  stream({rows}, *branch_);
}

}  // namespace roofyield
