#include "apps/cli/job_options.hpp"

namespace roofyield::cli {

void add_map(CLI::App& program) {
  struct Options {
    WebMapSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  WebMapSpec& spec = options->spec;
  Command command(program, "map", "Build a web map of every roof from the results of estimate or size",
                  "  roofyield map yield.gpkg site --name address --title 'Solar roofs of Perigueux'\n"
                  "  roofyield serve --map site");
  command.option("--title", "TEXT", spec.title, "The title of the page");
  command.option("--name", "COLUMN", spec.name_column,
                 "The column that names each roof; the map's search box looks in it");
  command.list("--column", "COLUMN,...", spec.columns,
               "Also publish these columns of the input; your other columns are left out of the site");
  command.option("--faces", "FILE", spec.faces, "The file that --faces of estimate or size wrote for these results");
  command.option("--modules", "FILE", spec.modules,
                 "The file that --modules of estimate or size wrote for these results");
  command.option("--street-map", "URL", spec.street_map,
                 "The tile URL, with {z}, {x} and {y}, of a street map that visitors can switch on");
  command.repeated("--credit", "TEXT", spec.credits,
                   "An attribution to show for the footprints, the DSM or other data");
  options->job.declare(command, "The folder to write the web site to");
  command.on_run([options] {
    options->spec.folder = options->job.output().path;
    options->job.run({{options->spec}}, "roof");
  });
}

}  // namespace roofyield::cli
