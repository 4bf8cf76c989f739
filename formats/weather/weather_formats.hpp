#pragma once

#include <string_view>

#include "energy/climate/weather.hpp"
#include "vector/csv/text_table.hpp"

namespace roofyield {

/// Each reader fills in the site and the records, and throws a DataError without the file's name.

/// An hour's values are means over the hour that ends then, in local standard time. PVGIS's EPWs may be in UTC.
void read_epw(const TextTable& table, Weather& weather);
/// Means over the hour that ends then, in local standard time. It must have Date and Time below its first row.
void read_tmy3(const TextTable& table, Weather& weather);
/// Means over the hour that starts then, in UTC or local solar time.
void read_nasa_power(const TextTable& table, Weather& weather);
/// With a Minute column, values belong to the moment stamped; without, to the middle of the hour.
void read_sam_csv(const TextTable& table, Weather& weather);
/// In UTC. Values belong to the moment stamped, plus a typical year's own offset.
void read_pvgis_csv(const TextTable& table, Weather& weather);
void read_pvgis_json(std::string_view text, Weather& weather);

}  // namespace roofyield
