#include "apps/cli/job_options.hpp"

namespace roofyield::cli {

void add_report(CLI::App& program) {
  struct Options {
    ReportSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  ReportSpec& spec = options->spec;
  Command command(program, "report", "Write an HTML report on the results of estimate, size, aggregate or hotspots",
                  "  roofyield report yield.gpkg report.html --zones districts.geojson --title 'Sri Lanka'");
  command.option("--zones", "PATH", spec.zones,
                 "A polygon file of zones; the report maps and lists the totals of each zone");
  command.option("--zones-layer", "NAME", spec.zones_layer, "The layer to read from the zones file");
  command.option("--zones-encoding", "NAME", spec.zones_encoding,
                 "The character encoding of the zones file, such as CP874");
  command.option("--name", "COLUMN", spec.name_column, "The column that names each zone or row");
  command.option("--title", "TEXT", spec.title, "The title of the report");
  options->job.declare(command, "The HTML file to write");
  command.on_run([options] {
    options->spec.path = options->job.output().path;
    options->job.run({{options->spec}}, "row");
  });
}

}  // namespace roofyield::cli
