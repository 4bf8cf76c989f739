#include "tools/cli/job_options.hpp"

namespace roofyield::cli {

void add_map(CLI::App& program) {
  struct Options {
    WebMapSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  WebMapSpec& spec = options->spec;
  Command command(program, "map", "A web map of every roof, from the results of estimate or size",
                  "  roofyield map yield.gpkg site --name address --title 'Solar roofs of Perigueux'\n"
                  "  roofyield serve --map site");
  command.option("--title", "TEXT", spec.title, "The page's title");
  command.option("--name", "COLUMN", spec.name_column,
                 "The column that names each roof, and that the map is searched by");
  command.list("--column", "COLUMN,...", spec.columns,
               "More columns of your own to publish; the rest stay out of the site");
  command.option("--faces", "FILE", spec.faces, "The faces that estimate or size wrote for these results");
  command.option("--modules", "FILE", spec.modules, "The modules that it wrote");
  command.option("--street-map", "URL", spec.street_map,
                 "The tiles of a street map that readers may switch on, with {z}, {x} and {y}");
  command.repeated("--credit", "TEXT", spec.credits, "A credit for the footprints, the surface or other data");
  options->job.declare(command, "The folder of the site");
  command.on_run([options] {
    options->spec.folder = options->job.output().path;
    options->job.run({{options->spec}}, "roof");
  });
}

}  // namespace roofyield::cli
