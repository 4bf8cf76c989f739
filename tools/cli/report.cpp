#include "tools/cli/job_options.hpp"

namespace roofyield::cli {

void add_report(CLI::App& program) {
  struct Options {
    ReportSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  ReportSpec& spec = options->spec;
  Command command(program, "report", "One HTML page about the results of estimate, size, aggregate or hotspots",
                  "  roofyield report yield.gpkg report.html --zones districts.geojson --title 'Sri Lanka'");
  command.option("--zones", "PATH", spec.zones, "Polygons to map and list the roofs by");
  command.option("--zones-layer", "NAME", spec.zones_layer, "Their layer");
  command.option("--zones-encoding", "NAME", spec.zones_encoding, "Their code page, such as CP874");
  command.option("--name", "COLUMN", spec.name_column, "The column that names each zone or row");
  command.option("--title", "TEXT", spec.title, "The page's title");
  options->job.declare(command, "The HTML file");
  command.on_run([options] {
    options->spec.path = options->job.output().path;
    options->job.run({{options->spec}}, "row");
  });
}

}  // namespace roofyield::cli
