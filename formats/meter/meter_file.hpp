#pragma once

#include <string>
#include <vector>

#include "formats/meter/meter_options.hpp"
#include "formats/meter/meter_readings.hpp"
#include "vector/text_file.hpp"

namespace roofyield {

/// The files that load.file stands for: a path, a pattern, or several of those parted by commas.
std::vector<std::string> meter_paths(const std::string& setting);

/// Reads any meter export. What cannot be told is a DataError that names the setting that settles it.
MeterReadings read_meter(const TextSource& source, const MeterOptions& options);
std::vector<MeterReadings> read_meter_files(const std::string& setting, const MeterOptions& options);
/// Reads a meter export in text that a stranger may have sent. Nothing is opened or unpacked, and messages call it
/// "The file". One that would take far more work than its size is a DataError.
MeterReadings read_meter_upload(std::string_view bytes, const MeterOptions& options);

/// True for a file that starts like readings through the day, and has no places, or for a zip that holds one.
bool looks_like_meter_file(const std::string& path, const MeterOptions& options);

}  // namespace roofyield
