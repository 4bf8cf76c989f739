#include "tools/cli/job_options.hpp"

namespace roofyield::cli {

void add_aggregate(CLI::App& program) {
  struct Options {
    AggregateSpec spec;
    SupplyCurveSpec curve;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  Command command(
      program, "aggregate", "Totals of roofs by zone or by a column",
      "  roofyield aggregate yield.gpkg districts.gpkg --zones boundaries.geojson --supply-curve curve.csv\n"
      "  roofyield estimate roofs.gpkg - --atlas India.zip | roofyield aggregate - by_use.csv --by building");
  command.option("--zones", "PATH", options->spec.zones, "Polygons; a roof counts in the first that holds its centre");
  command.option("--zones-layer", "NAME", options->spec.zones_layer, "Their layer");
  command.option("--zones-encoding", "NAME", options->spec.zones_encoding, "Their code page, such as CP874");
  command.list("--by", "COLUMN,...", options->spec.by, "Or group by these columns");
  command.list("--sum", "COLUMN,...", options->spec.sums, "Columns of your own to add up too");
  command.option("--supply-curve", "FILE", options->curve.path, "Also write cumulative MWp and GWh against LCOE");
  options->job.declare(command);
  command.on_run([options] {
    options->spec.then = {{options->job.output()}};
    std::vector<StepSpec> steps{{options->spec}};
    if (!options->curve.path.empty()) steps.push_back({options->curve});
    options->job.run(steps, "roof");
  });
}

}  // namespace roofyield::cli
