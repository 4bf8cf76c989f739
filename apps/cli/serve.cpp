#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "apps/cli/job_options.hpp"
#include "apps/serve/server.hpp"
#include "core/log.hpp"

namespace roofyield::cli {
namespace {

/// Holds the warnings about the server's own files until its address is out, since callers look for that on the first
/// line.
class StartWarnings {
 public:
  StartWarnings() {
    set_log_sink([this](LogLevel level, std::string_view message) {
      if (level == LogLevel::warning && std::ranges::count(held_, message) == 0) held_.emplace_back(message);
    });
  }
  ~StartWarnings() { set_log_sink(nullptr); }
  StartWarnings(const StartWarnings&) = delete;
  StartWarnings& operator=(const StartWarnings&) = delete;

  /// From then on nothing is logged: a request's warnings are in its reply.
  void show() const {
    set_log_sink([](LogLevel, std::string_view) {});
    for (const std::string& message : held_) fmt::print(stderr, "warning: {}\n", message);
  }

 private:
  std::vector<std::string> held_;
};

}  // namespace

void add_serve(CLI::App& program) {
  struct Options {
    serve::ServerOptions server;
    SettingsOptions settings;
  };
  const auto options = std::make_shared<Options>();
  serve::ServerOptions& server = options->server;
  Command command(program, "serve", "Serve a web page and an HTTP API that assess one roof at a time",
                  "  roofyield serve --atlas Sri-Lanka.zip\n"
                  "  roofyield serve --source pvgis\n"
                  "  roofyield serve --preset thailand-residential");
  declare_rasters(command, server.rasters, "A raster to use as one atlas layer, such as GHI=clip.tif");
  command.option("--source", "NAME", server.source,
                 "The source of the yield for requests that name none: atlas, table, given, pvgis (online) or "
                 "open-meteo (online)");
  command.option("--map", "DIR", server.map_folder,
                 "Also serve, at /map/, the web map that 'roofyield map' wrote to this folder");
  command.option("--port", "N", server.port, "The port to listen on (default: 5000; 0 picks a free port)");
  command.option("--host", "ADDRESS", server.host, "The address to listen on (default: 127.0.0.1). There is no login");
  command.list("--allow-host", "NAME,...", server.allowed_hosts,
               "Host names that the server accepts, besides localhost and IP addresses");
  options->settings.declare(command);
  command.on_run([options] {
    options->settings.apply(options->server.settings);
    StartWarnings warnings;
    serve::run_server(options->server, [&] { warnings.show(); });
  });
}

}  // namespace roofyield::cli
