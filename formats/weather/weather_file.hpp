#pragma once

#include <string>
#include <string_view>

#include "energy/climate/weather.hpp"

namespace roofyield {

/// Reads an EPW, a TMY3, SAM, NSRDB or NASA POWER CSV, or a PVGIS typical year or hourly series in JSON or CSV, telling
/// which from the text. Fills short gaps and checks the clock, with warnings. Throws a DataError that starts with
/// `name`.
Weather parse_weather(std::string_view text, const std::string& name);
/// The file may be gzipped, zipped or a workbook.
Weather read_weather_file(const std::string& path);
/// Whether the file starts like one that `read_weather_file` reads.
bool is_weather_file(const std::string& path);

}  // namespace roofyield
