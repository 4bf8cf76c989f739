#pragma once

#include <string>

#include "finance/tariff.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// True for a rate of OpenEI's Utility Rate Database, as its API or its web site gives it.
bool is_urdb(const Json& json);

/// A charge that cannot be billed is a UsageError that names its key.
Tariff read_urdb_tariff(const Json& json, const std::string& name);

}  // namespace roofyield
