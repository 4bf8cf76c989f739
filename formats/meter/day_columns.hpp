#pragma once

#include <vector>

#include "formats/meter/meter_layout.hpp"

namespace roofyield {

/// The columns of a table with a day to a row, earliest first. Their headings are such as 00:30, 13, H13 or "Hour 13".
/// Empty for another table.
std::vector<std::size_t> find_day_columns(const TextTable& table, const MeterLayout& layout);

}  // namespace roofyield
