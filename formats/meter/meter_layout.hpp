#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vector/csv/text_table.hpp"

namespace roofyield {

/// Where a table of meter readings keeps its times, and what its headings are.
struct MeterLayout {
  std::size_t first_row = 0, end_row = 0;
  std::size_t width = 0;
  std::size_t header_row = 0;  ///< The rows before it are notes.
  std::vector<std::string> headings{};

  /// None for a bare column of values.
  std::optional<std::size_t> date{};
  std::optional<std::size_t> month{}, day{}, minute{};  ///< With these, `date` is only the year.
  std::optional<std::size_t> time{};
  std::optional<std::size_t> interval_number{};  ///< The hour or half hour of the day, from 0 or from 1.
  std::vector<std::size_t> end_columns{};        ///< Of a file that gives both ends of each interval.
  bool has_day_numbers = false;                  ///< Its dates are a spreadsheet's: days since the end of 1899.
  std::vector<std::size_t> day_columns{};        ///< Of a file with a day to a row, the columns of its intervals.

  bool is_of_time(std::size_t column) const;
  /// Its heading, or else its number from 1.
  std::string label(std::size_t column) const;
};

MeterLayout find_meter_layout(const TextTable& table);

}  // namespace roofyield
