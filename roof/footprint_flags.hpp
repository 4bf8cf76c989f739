#pragma once

#include <string_view>

#include "roof/building.hpp"
#include "roof/roof.hpp"

namespace roofyield {

/// Why a footprint may not be one building's roof: "large", "tiny" or "sliver". Empty when nothing speaks against it.
std::string_view footprint_flag(const Building& building, double implausible_m2);

Remark remark_on_flag(std::string_view flag, double area_m2);

}  // namespace roofyield
