#include "apps/cli/job_options.hpp"

namespace roofyield::cli {

void add_aggregate(CLI::App& program) {
  struct Options {
    AggregateSpec spec;
    SupplyCurveSpec curve;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  Command command(
      program, "aggregate", "Add up the results of roofs by zone or by the values of a column",
      "  roofyield aggregate yield.gpkg districts.gpkg --zones boundaries.geojson --supply-curve curve.csv\n"
      "  roofyield estimate roofs.gpkg - --atlas India.zip | roofyield aggregate - by_use.csv --by building");
  command.option("--zones", "PATH", options->spec.zones,
                 "A polygon file of zones; a roof counts in the first zone that contains its centroid");
  command.option("--zones-layer", "NAME", options->spec.zones_layer, "The layer to read from the zones file");
  command.option("--zones-encoding", "NAME", options->spec.zones_encoding,
                 "The character encoding of the zones file, such as CP874");
  command.list("--by", "COLUMN,...", options->spec.by, "Group the roofs by these columns instead of by zones");
  command.list("--sum", "COLUMN,...", options->spec.sums, "Also add up these columns of the input");
  command.option("--supply-curve", "FILE", options->curve.path,
                 "Also write the supply curve: cumulative MWp and GWh against LCOE");
  options->job.declare(command);
  command.on_run([options] {
    options->spec.then = {{options->job.output()}};
    std::vector<StepSpec> steps{{options->spec}};
    if (!options->curve.path.empty()) steps.push_back({options->curve});
    options->job.run(steps, "roof");
  });
}

}  // namespace roofyield::cli
