#include "pipeline/planner/planner.hpp"

#include "core/log.hpp"
#include "pipeline/estimate/estimate_stage.hpp"
#include "pipeline/output/map_stage.hpp"
#include "pipeline/output/report_stage.hpp"
#include "pipeline/output/web_map_stage.hpp"
#include "pipeline/output/write_stage.hpp"
#include "pipeline/stages/join_stage.hpp"
#include "pipeline/stages/zonal_stage.hpp"
#include "pipeline/totals/aggregate_stage.hpp"
#include "pipeline/totals/calibrate_stage.hpp"
#include "pipeline/totals/hotspots_stage.hpp"
#include "pipeline/totals/mixed_cases_stage.hpp"
#include "pipeline/totals/supply_curve_stage.hpp"
#include "study/result_fields.hpp"

namespace roofyield {
namespace {

struct Claim {
  Destinations& destinations;

  void operator()(const ZonalSpec& /*spec*/) const {}
  void operator()(const JoinSpec& /*spec*/) const {}
  void operator()(const CustomSpec& /*spec*/) const {}
  void operator()(const OutputSpec& spec) const { destinations.claim(spec); }
  void operator()(const SupplyCurveSpec& spec) const { destinations.claim({spec.path}); }
  void operator()(const ReportSpec& spec) const { destinations.claim({spec.path, std::string(html_format)}); }
  void operator()(const CalibrateSpec& spec) const { destinations.claim({spec.path, std::string(settings_format)}); }
  void operator()(const WebMapSpec& spec) const { WebMapStage::claim(spec, destinations); }
  void operator()(const AggregateSpec& spec) const { claim_outputs(spec.then, destinations); }
  void operator()(const HotspotsSpec& spec) const { claim_outputs(spec.then, destinations); }
  void operator()(const EstimateSpec& spec) const {
    for (const std::string& path : {spec.hourly_path, spec.cash_flow_path, spec.candidates_path, spec.modules_path,
                                    spec.faces_path, spec.irradiation_path}) {
      if (!path.empty()) destinations.claim({path});
    }
  }
};

struct Add {
  Plan& plan;

  void warn_of_mixed_currencies(std::string_view result) const {
    if (plan.schema.has_mixed_currencies && !plan.used_settings)
      warn(fmt::format("the inputs are in different currencies, and {} adds their money up unconverted", result));
  }
  /// For a step that adds rows up into `result`, in groups `by` those columns.
  void warn_of_unlike_rows(const std::string& result, std::span<const std::string> by = {}) const {
    warn_of_mixed_currencies(result);
    if (plan.schema.has_mixed_records && !plan.used_settings) {
      warn(
          fmt::format("the inputs were made with different settings, and {} adds them up. If they are scenarios for "
                      "the same roofs, take one at a time",
                      result));
    }
    if (const CaseColumns cases(plan.schema, by); !cases.empty()) plan.add<MixedCasesStage>(cases, result);
  }

  void operator()(const ZonalSpec& spec) const {
    plan.add<ZonalStage>(spec);
    plan.column_steps.push_back({spec});
  }
  void operator()(const CustomSpec& spec) const { spec.add(plan); }
  void operator()(const JoinSpec& spec) const {
    plan.add<JoinStage>(spec);
    plan.column_steps.push_back({spec});
  }
  void operator()(const SupplyCurveSpec& spec) const {
    warn_of_unlike_rows("the supply curve");
    plan.add<SupplyCurveStage>(spec);
  }
  void operator()(const ReportSpec& spec) const {
    warn_of_mixed_currencies("the report");
    plan.add<ReportStage>(spec);
  }
  void operator()(const CalibrateSpec& spec) const { plan.add<CalibrateStage>(spec); }
  void operator()(const WebMapSpec& spec) const {
    warn_of_unlike_rows("the web map");
    plan.add<WebMapStage>(spec);
  }
  void operator()(const AggregateSpec& spec) const {
    warn_of_unlike_rows("aggregate", spec.by);
    plan.add<AggregateStage>(spec);
  }
  void operator()(const HotspotsSpec& spec) const { plan.add<HotspotsStage>(spec); }

  void operator()(const OutputSpec& spec) const {
    const Destination& destination = plan.run.destinations.at(spec.path);
    if (destination.format() == "COG") {
      warn_of_unlike_rows("the raster map");
      plan.add<MapStage>(destination);
    } else {
      plan.add<WriteStage>(destination);
    }
  }

  void operator()(const EstimateSpec& spec) const {
    plan.used_settings = true;
    if (plan.settings.parameters().service.fetch_horizon)
      warn("service.fetch_horizon is ignored, since it is only for the site command; set system.horizon_deg instead");
    const auto& settings = plan.add<RowSettingsStage>();
    plan.add<EstimateStage>(spec, settings);
    if (!spec.ignore_roofs) set_aside_stale_results(plan.schema);
  }
};

}  // namespace

void claim_outputs(const std::vector<StepSpec>& steps, Destinations& destinations) {
  for (const StepSpec& step : steps) std::visit(Claim{destinations}, step.what);
}

void add_steps(Plan& plan, const std::vector<StepSpec>& steps) {
  for (const StepSpec& step : steps) std::visit(Add{plan}, step.what);
}

}  // namespace roofyield
