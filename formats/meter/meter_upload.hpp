#pragma once

#include <string_view>

#include "formats/meter/meter_options.hpp"
#include "formats/meter/meter_readings.hpp"

namespace roofyield {

/// Reads a meter export in text that a stranger may have sent. Nothing is opened or unpacked, and messages call it
/// "The file". One that would take far more work than its size is a DataError.
MeterReadings read_meter_upload(std::string_view bytes, const MeterOptions& options);

}  // namespace roofyield
