#pragma once

#include <span>
#include <vector>

#include "core/units.hpp"

namespace roofyield {

/// One register's values through time, before their unit and the length of their intervals are known.
struct MeterValue {
  double seconds = 0, offset_h = missing;  ///< As written.
  double value = missing;
  std::size_t row = 0;
  double length_seconds = missing;

  double instant() const { return seconds - 3600 * value_or(offset_h, 0); }
};
using MeterSeries = std::vector<MeterValue>;

/// Oldest first. Values of one time, as in the hour that comes twice, stay in the order in which they were measured.
void put_in_order(MeterSeries& series);

/// True when the two are seldom above zero at once, as are the registers for day and night.
bool take_turns(const MeterSeries& a, const MeterSeries& b);
/// The sum at each time. It is a gap only where every register has one.
MeterSeries sum_of_registers(const std::vector<MeterSeries>& registers);

/// The commonest time between readings, or 0.
double usual_step_seconds(std::span<const MeterValue> values);
/// Gives each value that lacks one the step of its own days, which may differ from that of others.
void set_lengths(MeterSeries& series, bool stamps_end);

}  // namespace roofyield
