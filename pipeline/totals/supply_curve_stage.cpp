#include <bit>

#include "core/error.hpp"
#include "pipeline/engine/partial_sums.hpp"
#include "pipeline/engine/runner.hpp"
#include "pipeline/totals/total_stages.hpp"
#include "totals/supply_totals.hpp"

namespace roofyield {
namespace {

class SupplyCurveStage final : public Stage, public Summable {
 public:
  SupplyCurveStage(Plan& plan, const SupplyCurveSpec& spec) : supply_(plan.results()) {
    if (!supply_.has_columns())
      throw UsageError("a supply curve needs the columns lcoe and energy_kwh, from estimate or size");
    if (spec.path.empty()) return;
    Schema schema{.layer_name = "supply_curve", .has_geometry = false};
    schema.fields = {{"lcoe"},       {"roofs", Type::int64}, {"capacity_mwp"},
                     {"energy_gwh"}, {"cumulative_mwp"},     {"cumulative_gwh"}};
    branch_ = plan_branch(plan, plan.settings, schema, {{OutputSpec{spec.path}}});
  }

  Step step(Work& /*work*/) override {
    return [this](Work& work) { work.commits.push_back(supply_.read(work.batch)); };
  }

  void finish() override {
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

  void save_sums(SumsWriter& file) const override {
    // The bits of an LCOE rise with it, and those of a missing one come last.
    for (const SupplyCurve::Step& step : supply_.curve.steps())
      file.add({std::bit_cast<std::uint64_t>(step.lcoe), "", {step.capacity_kwp, step.energy_kwh, step.roofs}});
  }

  void load_sums(SumsReader& file) override {
    for (PartialSum step; file.next(step);)
      supply_.curve.add(std::bit_cast<double>(step.position), step.sums.at(0), step.sums.at(1), step.sums.at(2));
  }

 private:
  SupplyTotals supply_;
  std::unique_ptr<Plan> branch_;
};

}  // namespace

void add_supply_curve_stage(Plan& plan, const SupplyCurveSpec& spec) { plan.add<SupplyCurveStage>(spec); }

}  // namespace roofyield
