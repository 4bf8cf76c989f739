#pragma once

#include <string>
#include <vector>

#include "energy/yield/inverters.hpp"
#include "finance/load.hpp"
#include "finance/tariff.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// Each takes a built-in name or the path of a JSON file, and throws a UsageError that says where a fault is.

Tariff read_tariff(const std::string& name);
Tariff tariff_from_json(const Json& json, const std::string& name);
LoadShape read_load_shape(const std::string& name);
/// In rising order of AC power.
std::vector<Inverter> read_inverters(const std::string& name);

/// "mon-fri,sun" as a bit for each day, with Monday the lowest. Throws a UsageError.
unsigned parse_weekdays(std::string_view text);

}  // namespace roofyield
