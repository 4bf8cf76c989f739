#include "apps/cli/job_options.hpp"

namespace roofyield::cli {

void add_calibrate(CLI::App& program) {
  struct Options {
    CalibrateSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  Command command(program, "calibrate",
                  "Learn settings from measured roofs, to estimate roofs that have only a footprint",
                  "  roofyield estimate town.gpkg measured.gpkg --atlas France.zip --surface lidar/\n"
                  "  roofyield calibrate measured.gpkg roofs.json --by building\n"
                  "  roofyield estimate country.gpkg yield.gpkg --atlas France.zip --settings roofs.json");
  command.option("--by", "COLUMN", options->spec.by,
                 "Calibrate separately for each value of this column, such as the building's use");
  options->job.declare(command, "The settings file to write; its name must end in .json");
  command.on_run([options] {
    options->spec.path = options->job.output().path;
    options->job.run({{options->spec}}, "roof");
  });
}

}  // namespace roofyield::cli
