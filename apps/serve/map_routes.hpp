#pragma once

#include <string>

namespace httplib {
class Server;
}

namespace roofyield::serve {

/// Serves the files of a web map, and no others of its folder, at /map/. Throws a UsageError when there is no map
/// there.
void add_map_routes(httplib::Server& server, const std::string& folder);

}  // namespace roofyield::serve
