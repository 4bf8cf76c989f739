#include "pipeline/planner/run_job.hpp"

#include "core/error.hpp"
#include "pipeline/engine/input.hpp"
#include "pipeline/engine/part_input.hpp"
#include "pipeline/planner/planner.hpp"
#include "pipeline/stages/arrival_stage.hpp"
#include "pipeline/stages/summary_stage.hpp"
#include "settings/deciding_assumptions.hpp"

namespace roofyield {

namespace {

/// False for an estimate that has its areas from settings and its yield from no raster. Such a table is whole without
/// a column of polygons that it happens to have, which may be plots and may have gaps.
bool needs_polygons(const Job& job) {
  if (job.input.part) return job.input.part->whole.has_geometry;
  const bool has_sizes = job.settings.is_set("roof.area_m2") || job.settings.is_set("system.capacity_kwp");
  return !has_sizes || std::ranges::any_of(job.steps, [](const StepSpec& step) {
    const auto* estimate = std::get_if<EstimateSpec>(&step.what);
    const bool has_rasters = estimate != nullptr && estimate->sources.has_any();
    return has_rasters || std::holds_alternative<ZonalSpec>(step.what);
  });
}

}  // namespace

RunSummary run_job(const Job& job, const ProgressSink& progress) {
  constexpr int most_threads = 1024;
  if (job.threads < 0 || job.threads > most_threads)
    throw UsageError("--threads {} is out of range; give 1 to {}", job.threads, most_threads);
  Destinations destinations(job.overwrite || job.check_only);
  claim_outputs(job.steps, destinations);

  RunContext context{.destinations = destinations,
                     .threads = job.threads > 0 ? job.threads : default_threads(),
                     .cache = std::make_shared<CacheBudget>(job.settings.parameters().cache_mb),
                     .input = job.input,
                     .add_steps = add_steps};
  bool uses_roofs = std::ranges::any_of(
      job.steps, [](const StepSpec& step) { return std::holds_alternative<EstimateSpec>(step.what); });
  if (job.input.part) uses_roofs = job.input.part->whole.uses_roofs;
  InputSpec spec = job.input;
  spec.read.seeks_polygons = needs_polygons(job);
  Input input(spec, context.threads, uses_roofs ? Input::Roofs::used : Input::Roofs::unused);
  context.sources = input.paths();
  context.first_rows = input.first_rows();
  Plan plan{.run = context,
            .settings = job.settings,
            .input_name = input.name(),
            .schema = input.schema(),
            .crs = input.crs(),
            .strict = job.strict,
            .is_whole_input = job.input.read.shard.count == 1 && !job.input.part};
  plan.add<ArrivalStage>(input);
  add_steps(plan, job.steps);
  const auto& counter = plan.add<SummaryStage>();
  destinations.check_not_among(context.sources);
  destinations.check_not_among(context.tiles);
  destinations.check_not_among(job.settings.files);

  if (!job.check_only) {
    input.limit_batches(context.most_rows_in_batch);
    stream(input, plan, progress);
    input.report();
    destinations.publish();
  }
  RunSummary summary = counter.summary();
  summary.outputs = destinations.paths();
  summary.sources = context.sources;
  summary.sources.insert(summary.sources.end(), context.tiles.begin(), context.tiles.end());
  summary.reads_neighbours = context.reads_neighbours;
  summary.notes = context.notes;
  summary.assumptions = context.assumptions;
  if (!summary.has_assumed_roofs) drop_roof_assumptions(summary.assumptions);
  return summary;
}

}  // namespace roofyield
