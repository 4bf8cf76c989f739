#include "core/text.hpp"
#include "settings/settings_docs.hpp"
#include "tools/cli/job_options.hpp"
#include "zonal/statistic.hpp"

namespace roofyield::cli {

void add_zonal(CLI::App& program) {
  struct Options {
    ZonalSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  ZonalSpec& spec = options->spec;
  Command command(program, "zonal", "Exact statistics of rasters under each polygon",
                  "  roofyield zonal roofs.gpkg sun.csv --atlas Sri-Lanka.zip --only GHI,PVOUT\n"
                  "  roofyield zonal districts.shp out.gpkg --raster dem=dem.tif --stat min,median,q90\n\n"
                  "Statistics:\n" +
                      wrapped(statistic_names(), 2));
  declare_rasters(command, spec.sources, "Any raster, with its own values; NAME starts the names of its columns");
  command.list("--only", "LAYER,...", spec.only, "Only these layers (default: all)");
  command.list("--stat", "NAME,...", spec.statistics, "The statistics, listed below (default: mean)");
  command.option("--pixels", "RULE", spec.pixels, "Which cells count: fractional (default), center or all-touched");
  command.option("--weights", "PATH", spec.weights, "A raster on any grid, for the weighted statistics");
  command.flag("--cell-area", spec.by_cell_area, "Weight each cell by its true ground area");
  options->job.declare(command);
  command.on_run([options] { options->job.run({{options->spec}, {options->job.output()}}, "feature"); });
}

}  // namespace roofyield::cli
