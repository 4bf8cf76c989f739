#pragma once

#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace roofyield {

/// As KEY=VALUE, the made-up defaults that weigh most on a result, and that nothing has set or replaced. Those that
/// start with "roof." matter only to roofs whose form is assumed.
std::vector<std::string> deciding_assumptions(const Settings& settings);
/// The same from an output's record, which cannot tell a default from the same value that was set.
std::vector<std::string> recorded_assumptions(const Json& record);

}  // namespace roofyield
