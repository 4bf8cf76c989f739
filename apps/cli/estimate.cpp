#include "apps/cli/job_options.hpp"

namespace roofyield::cli {
namespace {

/// `size` is `estimate` with a search in it.
void declare(Command command, bool find_size) {
  struct Options {
    EstimateSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  EstimateSpec& spec = options->spec;
  spec.find_size = find_size;
  declare_yield_sources(command, spec);
  declare_heights(command, spec);
  command.flag("--monthly", spec.monthly, "Add each month's energy, as the columns energy_01_kwh to energy_12_kwh");
  command.option("--hourly", "FILE", spec.hourly_path,
                 "Also write a table of each roof's energy in all 8,760 hours of the year");
  command.option("--modules", "FILE", spec.modules_path, "Also write each module as a polygon");
  command.option("--faces", "FILE", spec.faces_path, "Also write each face of each roof as a polygon");
  command.option("--irradiation", "FILE.tif", spec.irradiation_path,
                 "Also write a raster of the yearly irradiation on the roofs; needs --surface");
  command.option("--cash-flow", "FILE", spec.cash_flow_path, "Also write each roof's cash flow, year by year");
  if (find_size)
    command.option("--candidates", "FILE", spec.candidates_path,
                   "Also write a table of every size that was tried, with its results");
  options->job.declare(command);
  command.on_run([options] { options->job.run({{options->spec}, {options->job.output()}}, "roof"); });
}

}  // namespace

void add_estimate(CLI::App& program) {
  declare({program, "estimate", "Estimate the PV capacity, energy and financial return of each roof",
           "  roofyield estimate roofs.gpkg yield.geojson --atlas Sri-Lanka.zip\n"
           "  roofyield estimate roofs.gpkg map.tif --atlas Sri-Lanka.zip --resolution 250\n"
           "  roofyield estimate roofs.gpkg out.gpkg --atlas France.zip --surface lidar/ --faces faces.gpkg\n"
           "  roofyield estimate roofs.shp out.csv --atlas India/ --preset india --set system.tilt_deg=@slope"},
          false);
}

void add_size(CLI::App& program) {
  declare({program, "size", "Find the best size of PV system and battery for each roof or site",
           "  roofyield size roofs.gpkg out.gpkg --atlas Thailand.zip --preset thailand-residential \\\n"
           "      --set load.kwh_per_m2=50\n"
           "  roofyield size sites.csv out.csv --preset vietnam-manufacturing --candidates tried.csv \\\n"
           "      --set energy.region=@province --set load.monthly_kwh=@kwh"},
          true);
}

}  // namespace roofyield::cli
