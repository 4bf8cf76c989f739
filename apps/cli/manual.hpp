#pragma once

#include "apps/cli/command.hpp"

namespace roofyield::cli {

/// In roff.
std::string manual_page(const CLI::App& program);
std::string bash_completion(const CLI::App& program);

}  // namespace roofyield::cli
