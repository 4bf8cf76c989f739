#pragma once

#include <string>
#include <vector>

#include "formats/meter/meter_times.hpp"

namespace roofyield {

/// The rows of a meter table that hold one register of consumption.
struct MeterChannel {
  std::string label;
  std::vector<std::size_t> rows;
};

/// Leaves out rows of export and of other quantities, and parts the rest into registers that add up. Throws a DataError
/// that names load.channel when it cannot tell which rows are consumption.
std::vector<MeterChannel> find_channels(const TextTable& table, const MeterLayout& layout, const RowTimes& times,
                                        const MeterOptions& options);

}  // namespace roofyield
