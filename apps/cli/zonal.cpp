#include "apps/cli/job_options.hpp"
#include "core/text.hpp"
#include "settings/settings_docs.hpp"
#include "zonal/statistic.hpp"

namespace roofyield::cli {

void add_zonal(CLI::App& program) {
  struct Options {
    ZonalSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  ZonalSpec& spec = options->spec;
  Command command(program, "zonal", "Calculate exact zonal statistics of rasters for each polygon",
                  "  roofyield zonal roofs.gpkg sun.csv --atlas Sri-Lanka.zip --only GHI,PVOUT\n"
                  "  roofyield zonal districts.shp out.gpkg --raster dem=dem.tif --stat min,median,q90\n\n"
                  "Statistics:\n" +
                      wrapped(statistic_names(), 2));
  declare_rasters(command, spec.sources,
                  "Any raster, read without unit conversion; NAME is the prefix of its output columns");
  command.list("--only", "LAYER,...", spec.only, "Use only these raster layers (default: all)");
  command.list("--stat", "NAME,...", spec.statistics,
               "The statistics to calculate, from the list below (default: mean)");
  command.option("--pixels", "RULE", spec.pixels,
                 "Which cells count towards a polygon: fractional (default), center or all-touched");
  command.option("--weights", "PATH", spec.weights,
                 "A raster of weights for the weighted statistics; it may be on any grid");
  command.flag("--cell-area", spec.by_cell_area, "Weight each cell by its true ground area");
  options->job.declare(command);
  command.on_run([options] { options->job.run({{options->spec}, {options->job.output()}}, "feature"); });
}

}  // namespace roofyield::cli
