#pragma once

#include <string>

#include "energy/yield/yield_table.hpp"

namespace roofyield {

/// Takes a built-in name or the path of a JSON file. Throws a UsageError.
YieldTable read_yield_table(const std::string& name);

}  // namespace roofyield
