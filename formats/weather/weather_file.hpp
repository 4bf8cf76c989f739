#pragma once

#include <string>
#include <string_view>

#include "energy/climate/weather.hpp"

namespace roofyield {

/// Reads an EPW, a SAM or NSRDB CSV, or a PVGIS typical year or hourly series in JSON or CSV, telling which from the
/// text. Throws a DataError that starts with `name`.
Weather parse_weather(std::string_view text, const std::string& name);
Weather read_weather_file(const std::string& path);

}  // namespace roofyield
