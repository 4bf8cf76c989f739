#include "tools/cli/console.hpp"
#include "tools/cli/job_options.hpp"
#include "tools/serve/server.hpp"

namespace roofyield::cli {

void add_serve(CLI::App& program) {
  struct Options {
    serve::ServerOptions server;
    SettingsOptions settings;
  };
  const auto options = std::make_shared<Options>();
  serve::ServerOptions& server = options->server;
  Command command(program, "serve", "A web page and an HTTP API for single roofs",
                  "  roofyield serve --atlas Sri-Lanka.zip\n"
                  "  roofyield serve --source pvgis\n"
                  "  roofyield serve --preset thailand-residential");
  declare_rasters(command, server.rasters, "One atlas layer by name, such as GHI=clip.tif");
  command.option("--source", "NAME", server.source,
                 "For requests that name none: atlas, table, given, or over the network pvgis or open-meteo");
  command.option("--map", "DIR", server.map_folder, "Also show the site that roofyield map wrote there, at /map/");
  command.option("--port", "N", server.port, "The port (default: 5000; 0 for any free one)");
  command.option("--host", "ADDRESS", server.host, "The address to listen on (default: 127.0.0.1). There is no login");
  command.list("--allow-host", "NAME,...", server.allowed_hosts,
               "Names by which it may be reached, besides localhost and addresses");
  options->settings.declare(command);
  command.on_run([options] {
    options->settings.apply(options->server.settings);
    const Console quiet_about_requests(true, false);
    serve::run_server(options->server);
  });
}

}  // namespace roofyield::cli
