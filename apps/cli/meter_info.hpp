#pragma once

#include <string>

#include "settings/parameters.hpp"

namespace roofyield::cli {

/// Prints how a meter file is read. False for a file that does not look like one.
bool print_meter(const std::string& path, const Parameters& parameters);

}  // namespace roofyield::cli
