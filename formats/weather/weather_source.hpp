#pragma once

#include <cstdint>
#include <string>

#include "vector/csv/text_table.hpp"

namespace roofyield {

enum class WeatherLayout : std::uint8_t { unknown, epw, tmy3, nasa_power, pvgis, sam };

WeatherLayout weather_layout(const TextTable& table);

/// A file, what a .gz holds, a workbook's sheet, or the one weather file in a zip.
TextSource weather_source(const std::string& path);

}  // namespace roofyield
