#pragma once

#include <vector>

#include "formats/meter/meter_file.hpp"

namespace roofyield {

/// The mean power over equal intervals.
struct MeterReadings {
  struct Reading {
    double start_seconds;  ///< By the meter's own clock.
    double kw;             ///< Missing where the cell is empty.
  };

  double step_seconds = 3600;
  std::vector<Reading> readings;
};

/// Finds the columns, the unit and the meaning of the stamps. A column of bare values starts on Monday 1 January.
MeterReadings read_readings(const TextTable& table, const MeterOptions& options);

}  // namespace roofyield
