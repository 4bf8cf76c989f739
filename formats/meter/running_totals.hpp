#pragma once

#include <optional>

#include "formats/meter/meter_series.hpp"

namespace roofyield {

/// Each series must be in order.

bool is_running_total(const MeterSeries& series);
/// The rise from each reading to the next, stamped with its start. A fall, as when the meter is replaced, is a gap.
MeterSeries differences(const MeterSeries& totals);

/// How a series that rises through each day starts again.
struct DailyRestart {
  double time_of_day_seconds;  ///< Of the first reading after the fall, as written.
  bool is_from_zero;           ///< That reading is 0, and not the first interval's consumption.
  bool days_differ;            ///< They do not all reach the same value.
};
/// Nothing unless the series rises for most of each day, and falls at about the same time on each.
std::optional<DailyRestart> find_daily_restart(const MeterSeries& series);
/// False for a series that falls clearly more than once a day, and so is no total of any kind.
bool only_falls_daily(const MeterSeries& series);
/// The consumption in each interval, stamped with its start. With `stamps_start`, a total includes the interval that
/// starts at its timestamp.
MeterSeries daily_differences(const MeterSeries& totals, const DailyRestart& restart, bool stamps_start);

}  // namespace roofyield
