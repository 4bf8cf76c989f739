#pragma once

#include <functional>

#include "apps/serve/study_defaults.hpp"
#include "pipeline/engine/job.hpp"

namespace roofyield::serve {

struct ServerOptions {
  EstimateSpec sources;  ///< Its rasters, weather, surfaces and terrains.
  InputSpec footprints;
  Settings settings = server_defaults();
  std::string source;
  std::string host = "127.0.0.1";
  int port = 5000;
  std::vector<std::string> allowed_hosts;
  std::string map_folder;
};

/// Serves until a signal asks the process to stop. `on_listening` is called once the address has been printed.
void run_server(const ServerOptions& options, const std::function<void()>& on_listening);

}  // namespace roofyield::serve
