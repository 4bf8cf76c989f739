#pragma once

#include <vector>

#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_options.hpp"

namespace roofyield {

/// The columns that may hold the load: the user's, or else those whose headings say so. Several add up.
/// Warns of every other column that may hold energy.
std::vector<std::size_t> find_load_columns(const TextTable& table, const MeterLayout& layout,
                                           const MeterOptions& options);

/// Asks for load.column, and lists the columns of numbers.
[[noreturn]] void ask_for_column(const TextTable& table, const MeterLayout& layout);

}  // namespace roofyield
