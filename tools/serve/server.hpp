#pragma once

#include "pipeline/engine/job.hpp"
#include "tools/serve/study_defaults.hpp"

namespace roofyield::serve {

struct ServerOptions {
  RasterSpec rasters;
  Settings settings = server_defaults();
  std::string source;
  std::string host = "127.0.0.1";
  int port = 5000;
  std::vector<std::string> allowed_hosts;
  std::string map_folder;
};

/// Serves until a signal asks the process to stop.
void run_server(const ServerOptions& options);

}  // namespace roofyield::serve
