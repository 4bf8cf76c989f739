#pragma once

#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace roofyield {

/// As KEY=VALUE, the made-up defaults that weigh most on a result, and that nothing has set or replaced. Those that
/// start with "roof." matter only to roofs whose form is assumed.
std::vector<std::string> deciding_assumptions(const Settings& settings);
/// The same from an output's record.
std::vector<std::string> recorded_assumptions(const Json& record);
/// Removes those that matter only to roofs whose form is assumed.
void drop_roof_assumptions(std::vector<std::string>& assumptions);

/// The keys that the user or a preset has set to their default values, which are then no longer assumptions.
std::vector<std::string> chosen_defaults(const Settings& settings);
/// True when an output's record lists the key among those.
bool is_chosen_default(const Json& record, std::string_view key);

}  // namespace roofyield
