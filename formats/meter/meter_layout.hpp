#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vector/csv/text_table.hpp"

namespace roofyield {

/// A cell above the header, and those that may hold its label or its value. They point into the table.
struct MeterNote {
  std::string_view text, left, right, below;
};

/// Where a table of meter readings keeps its times, and what its headings are.
struct MeterLayout {
  std::size_t first_row = 0, end_row = 0;
  std::size_t width = 0;
  std::vector<std::string> headings{};
  std::vector<MeterNote> notes{};

  /// None for a bare column of values.
  std::optional<std::size_t> date{};
  std::optional<std::size_t> month{}, day{}, minute{};  ///< With these, `date` is only the year.
  std::optional<std::size_t> time{};
  std::optional<std::size_t> interval_number{};       ///< The hour or half hour of the day, from 0 or from 1.
  std::optional<std::size_t> half_day{};              ///< AM or PM.
  std::optional<std::size_t> zone{};                  ///< Each row's time zone or UTC offset.
  std::optional<std::size_t> end_date{}, end_time{};  ///< Of a file that gives both ends of each interval.
  std::vector<std::size_t> other_times{};             ///< Every column of dates or times but `date` and `time`.
  bool has_day_numbers = false;                       ///< Its dates are a spreadsheet's: days since the end of 1899.
  std::vector<std::size_t> day_columns{};             ///< Of a file with a day to a row, its intervals in order.

  bool is_of_time(std::size_t column) const;
  /// Its heading, or else its number from 1.
  std::string label(std::size_t column) const;
  std::string heading_of_times() const;
};

MeterLayout find_meter_layout(const TextTable& table);

/// The columns of a table with a day to a row, earliest first. Their headings are such as 00:30, 13, H13 or "Hour 13".
/// Empty for another table.
std::vector<std::size_t> find_day_columns(const TextTable& table, const MeterLayout& layout);

}  // namespace roofyield
