#pragma once

#include <vector>

#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_options.hpp"

namespace roofyield {

/// The time of each row of a meter table, as written.
struct RowTimes {
  struct Time {
    double seconds;
    double offset_h;                  ///< Missing where neither the timestamp, its heading nor the notes say.
    double length_seconds = missing;  ///< Where the row gives both ends of its interval.
  };

  std::vector<Time> times{};  ///< From the layout's first row.
  /// Which end of its interval a time is, where the layout shows it.
  MeterOptions::Stamps stamps{};
  bool are_starts = false;  ///< They are worked out as starts, so no statement or setting can change that.
  std::string time_zone{};
  bool has_nominal_offset = false, has_summer_time = false;
};

RowTimes read_row_times(const TextTable& table, const MeterLayout& layout, const MeterOptions& options);

/// When an interval starts on the wall clock, in seconds from midnight. `index` counts from 0 through a day that has
/// `count` of them, which is an hour's worth more or fewer than usual when the clocks change.
double start_in_day(int index, int count, int usual_count, double day_seconds);

}  // namespace roofyield
