#pragma once

#include <string_view>

#include "formats/meter/meter_options.hpp"
#include "formats/meter/meter_readings.hpp"
#include "vector/csv/text_table.hpp"

namespace roofyield {

/// Any table of times and readings, by the rules in docs/load.md. A column of bare values starts on Monday 1 January.
MeterReadings read_meter_table(const TextTable& table, const MeterOptions& options);

/// Australia's format for interval data, with a row for each day of each register.
bool is_nem12(const TextTable& table);
MeterReadings read_nem12(const TextTable& table, const MeterOptions& options);

/// North America's Atom feed of interval data. `head` is the start of the file.
bool is_green_button(std::string_view head);
MeterReadings read_green_button(const TextSource& source, const MeterOptions& options);

/// Says that a file's exports are left out. `subject` includes its verb.
void warn_of_exports(const std::string& file, std::string_view subject = "its exports are");

}  // namespace roofyield
