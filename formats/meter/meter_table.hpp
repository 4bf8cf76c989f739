#pragma once

#include <map>

#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_options.hpp"
#include "formats/meter/meter_series.hpp"

namespace roofyield {

/// The steps by which `read_meter_table` learns what a table holds, in their order.

/// The time of each row, as written.
struct RowTimes {
  MeterSeries times{};      ///< From the layout's first row, and without values.
  bool are_starts = false;  ///< They are worked out as starts, so no statement or setting can change that.
  bool have_ends = false;   ///< Each row gives the end of its interval too.
  std::string time_zone{};
  bool has_nominal_offset = false, has_summer_time = false;
};

RowTimes read_row_times(const TextTable& table, const MeterLayout& layout, const MeterOptions& options);

/// Gives times that have no offset of their own the user's zone, or else the one that a column, their heading or the
/// notes state. An offset that cannot be read is a DataError. A zone from free text, or one that is not understood, is
/// warned of.
void add_stated_zone(const TextTable& table, const MeterLayout& layout, const MeterOptions& options, RowTimes& rows);

/// When an interval starts on the wall clock, in seconds from midnight. `index` counts from 0 through a day that has
/// `count` of them, which is an hour's worth more or fewer than usual when the clocks change.
double start_in_day(int index, int count, int usual_count, double day_seconds);

/// The rows of each register of consumption, by its label.
using MeterChannels = std::map<std::string_view, MeterSeries>;

/// Leaves out rows of export and of other quantities, and parts the rest into registers that add up. Throws a DataError
/// that names load.channel when it cannot tell which rows are consumption.
MeterChannels find_channels(const TextTable& table, const MeterLayout& layout, MeterSeries rows,
                            const MeterOptions& options);

/// The columns that may hold the load: the user's, or else those whose headings say so. Several add up.
/// Warns of every other column that may hold energy.
std::vector<std::size_t> find_load_columns(const TextTable& table, const MeterLayout& layout,
                                           const MeterOptions& options);
/// Asks for load.column, and lists the columns of numbers.
[[noreturn]] void ask_for_column(const TextTable& table, const MeterLayout& layout);

/// The unit of the load's columns: the user's, or else that of their headings, the rows' labels or the notes. Empty
/// when nothing states one. Free text sets it only with a warning that quotes the text.
std::string choose_meter_unit(const TextTable& table, const MeterLayout& layout,
                              const std::vector<std::size_t>& columns, const MeterChannels& channels,
                              const MeterOptions& options);

/// Which end of its interval a row's time is: by the user's word, or else by the layout, the heading of the times, that
/// of the load or, with a warning, the notes.
MeterOptions::Stamps written_stamps(const TextTable& table, const MeterLayout& layout, const RowTimes& rows,
                                    std::size_t load_column, const MeterOptions& options);

}  // namespace roofyield
