#pragma once

#include "formats/meter/meter_times.hpp"

namespace roofyield {

/// Gives times that have no offset of their own the zone that a column, their heading or the notes state. An offset
/// that cannot be read is a DataError, and a zone that is not understood is warned of.
void add_stated_zone(const TextTable& table, const MeterLayout& layout, RowTimes& rows);

}  // namespace roofyield
