#include "formats/meter/meter_layout.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/date_words.hpp"
#include "formats/meter/meter_words.hpp"
#include "formats/meter/zone_words.hpp"
#include "formats/timestamps.hpp"

namespace roofyield {
namespace {

constexpr std::size_t most_note_rows = 200;
constexpr std::size_t most_time_columns = 30;
/// Over two days of quarter hours, in rows of import and of export.
constexpr std::size_t sample_rows = 400;

double number_at(const TextTable& table, std::size_t row, std::size_t column) {
  return row < table.rows().size() ? table.try_number(row, column).value_or(missing) : missing;
}

/// Rows from the middle of the table, where there are neither notes nor totals.
struct Sample {
  const TextTable& table;
  std::size_t first, end;

  explicit Sample(const TextTable& of)
      : table(of),
        first(of.rows().size() / 2),
        end(std::min(first + sample_rows, std::max(first + 1, of.rows().size() - 1))) {}

  /// The number of different values, or 0 unless four cells in five pass.
  template <class Passes>
  std::size_t variety(std::size_t column, const Passes& passes) const {
    std::set<std::string_view> values;
    std::size_t failures = 0;
    for (std::size_t row = first; row < end; ++row) {
      if (passes(table.text(row, column))) {
        values.insert(table.text(row, column));
      } else if (5 * ++failures > end - first) {
        return 0;
      }
    }
    return values.size();
  }
};

bool is_date(std::string_view text) { return parse_stamp(text).has_value(); }
bool is_time_of_day(std::string_view text) { return parse_time_of_day(text).has_value(); }

/// The columns that pass and change about as often as any does, so that the dates of a billing period are passed over.
template <class Passes>
std::vector<std::size_t> liveliest_columns(const Sample& sample, std::size_t width, const Passes& passes) {
  std::vector<std::size_t> varieties;
  for (std::size_t column = 0; column < std::min(width, most_time_columns); ++column)
    varieties.push_back(sample.variety(column, passes));
  const std::size_t most = std::ranges::max(varieties);
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < varieties.size() && most > 0; ++column) {
    if (2 * varieties[column] >= most && varieties[column] + 2 >= most) columns.push_back(column);
  }
  return columns;
}

/// Days from 1954 to 2118 that rise twice by the same whole minutes, up to an hour, beside another column.
bool starts_day_numbers(const TextTable& table, std::size_t row) {
  const double first = number_at(table, row, 0);
  const double minutes = 1440 * (number_at(table, row + 1, 0) - first);
  return first > 20000 && first < 80000 && table.rows()[row].cells.size() > 1 && minutes > 0.9 && minutes < 60.1 &&
         std::abs(1440 * (number_at(table, row + 2, 0) - first) - 2 * std::round(minutes)) < 0.1;
}

/// The first of three rows with a date, since the notes above a table may hold one or two.
std::size_t first_dated_row(const TextTable& table, std::size_t column) {
  const std::size_t rows = table.rows().size();
  const auto is_dated = [&](std::size_t row) { return row >= rows || is_date(table.text(row, column)); };
  for (std::size_t row = 0; row < std::min(rows, most_note_rows); ++row) {
    const bool has_last_day_next = row + 2 < rows && !is_dated(row + 2);
    if (is_dated(row) && is_dated(row + 1) && !has_last_day_next) return row;
  }
  return rows / 2;
}

/// For a table without dates in words.
void find_first_number(const TextTable& table, MeterLayout& layout) {
  const std::size_t rows = std::min(table.rows().size(), most_note_rows);
  for (std::size_t row = 0; row < rows; ++row) {
    if (!starts_day_numbers(table, row)) continue;
    layout.first_row = row;
    layout.date = 0;
    layout.has_day_numbers = true;
    return;
  }
  for (layout.first_row = 0; layout.first_row < rows; ++layout.first_row) {
    if (exists(number_at(table, layout.first_row, 0))) return;
  }
  if (rows < 2) throw DataError("{} has no readings: each row needs a date and time, then a number", table.name());
  table.fail(rows - 1, fmt::format("{} is neither a reading nor a date and time; write it like 2024-01-31 13:30",
                                   quote(table.text(rows - 1, 0))));
}

std::vector<MeterNote> notes_above(const TextTable& table, std::size_t header) {
  std::vector<MeterNote> notes;
  for (std::size_t row = 0; row < header; ++row) {
    for (std::size_t column = 0; column < table.rows()[row].cells.size(); ++column) {
      if (table.text(row, column).empty()) continue;
      notes.push_back({table.text(row, column), column > 0 ? table.text(row, column - 1) : "",
                       table.text(row, column + 1), row + 1 < header ? table.text(row + 1, column) : ""});
    }
  }
  return notes;
}

void read_headings(const TextTable& table, MeterLayout& layout) {
  layout.headings.resize(layout.width);
  if (layout.first_row == 0) return;
  const std::size_t last = layout.first_row - 1;
  const std::string_view of_time = table.text(last, layout.date.value_or(0));
  const bool is_row_of_units = last > 0 && layout.date && (of_time.empty() || of_time[0] == '[' || of_time[0] == '(') &&
                               !table.text(last - 1, *layout.date).empty() &&
                               std::ranges::any_of(table.rows()[last].cells, is_only_unit);
  layout.notes = notes_above(table, is_row_of_units ? last - 1 : last);
  for (std::size_t column = 0; column < layout.width; ++column) {
    const std::string above(is_row_of_units ? table.text(last - 1, column) : "");
    layout.headings[column] = trim(above + ' ' + std::string(table.text(last, column)));
  }
}

/// A year, a month and a day in columns of their own.
void find_date_parts(MeterLayout& layout) {
  const auto column_of = [&](std::string_view words) -> std::optional<std::size_t> {
    const auto found = std::ranges::find_if(layout.headings, [&](const std::string& heading) {
      return has_word(heading, words) && unit_in(heading).empty();
    });
    return found == layout.headings.end() ? std::nullopt : std::optional<std::size_t>(found - layout.headings.begin());
  };
  const auto year = column_of("year jahr année año anno");
  const auto month = column_of("month monat mois mes mese");
  const auto day = column_of("day tag jour día dia giorno");
  if (!year || !month || !day) return;
  layout.date = year;
  layout.month = month;
  layout.day = day;
}

/// Whole numbers that count through the day.
std::optional<std::size_t> find_interval_number(const Sample& sample, const MeterLayout& layout) {
  for (std::size_t column = 0; column < std::min(layout.width, most_time_columns); ++column) {
    if (layout.is_of_time(column)) continue;
    const auto is_count = [](std::string_view text) {
      return text.size() <= 3 && parse_integer(text).value_or(-1) >= 0;
    };
    if (sample.variety(column, is_count) < std::min<std::size_t>(23, (sample.end - sample.first) / 4 + 1)) continue;
    int steps = 0;
    int changes = 0;
    for (std::size_t row = sample.first + 1; row < sample.end; ++row) {
      const double change = number_at(sample.table, row, column) - number_at(sample.table, row - 1, column);
      changes += change != 0 ? 1 : 0;
      steps += std::abs(change) == 1 ? 1 : 0;
    }
    if (steps > 0.85 * changes) return column;
  }
  return std::nullopt;
}

/// Chooses among columns of dates, or of times: the first that is not the time of the record itself or, if that is an
/// end, the one that is headed as the start. Sets `end` to another that is headed as the end.
std::size_t take_start(const std::vector<std::size_t>& columns, std::optional<std::size_t>& end, MeterLayout& layout) {
  const auto first_that = [&](const auto& passes) -> std::optional<std::size_t> {
    for (const std::size_t column : columns) {
      if (!says_record_keeping(layout.headings[column]) && passes(layout.headings[column])) return column;
    }
    return std::nullopt;
  };
  const std::size_t first = first_that([](const std::string&) { return true; }).value_or(columns[0]);
  const std::size_t start = says_end(layout.headings[first]) ? first_that(says_start).value_or(first) : first;
  if (!says_end(layout.headings[start])) end = first_that(says_end);
  std::ranges::remove_copy(columns, std::back_inserter(layout.other_times), start);
  return start;
}

/// The columns that qualify a time: AM or PM, and the time zone.
void find_time_qualifiers(const Sample& sample, MeterLayout& layout) {
  const auto is_half_day = [](std::string_view text) { return half_day_named(text).has_value(); };
  const std::size_t time = layout.time.value_or(*layout.date);
  for (std::size_t column = 0; column < std::min(layout.width, most_time_columns); ++column) {
    if (layout.is_of_time(column)) continue;
    // Of several, the one that follows the time is its own.
    if (sample.variety(column, is_half_day) > 0 && (!layout.half_day || *layout.half_day < time))
      layout.half_day = column;
    const std::string& heading = layout.headings[column];
    if (!layout.zone && is_zone_label(heading) && unit_in(heading).empty()) layout.zone = column;
  }
}

/// For a table whose dates have no time of day.
void find_time_of_day(const Sample& sample, MeterLayout& layout) {
  layout.day_columns = find_day_columns(sample.table, layout);
  if (!layout.day_columns.empty()) return;
  if (const std::vector<std::size_t> times = liveliest_columns(sample, layout.width, is_time_of_day); !times.empty()) {
    layout.time = take_start(times, layout.end_time, layout);
    return;
  }
  const auto minute = std::ranges::find_if(
      layout.headings, [](const std::string& heading) { return same_ignoring_case(heading, "minute"); });
  if (minute != layout.headings.end()) layout.minute = minute - layout.headings.begin();
  layout.interval_number = find_interval_number(sample, layout);
}

}  // namespace

bool MeterLayout::is_of_time(std::size_t column) const {
  return std::ranges::count(std::array{date, month, day, minute, time, interval_number, half_day, zone}, column) > 0 ||
         std::ranges::count(other_times, column) > 0;
}

std::string MeterLayout::label(std::size_t column) const {
  return headings[column].empty() ? std::to_string(column + 1) : headings[column];
}

std::string MeterLayout::heading_of_times() const {
  const std::optional<std::size_t> of_day = time ? time : interval_number;
  return headings[date.value_or(0)] + (of_day ? ' ' + headings[*of_day] : "");
}

MeterLayout find_meter_layout(const TextTable& table) {
  if (table.rows().empty())
    throw DataError("{} has no readings: each row needs a date and time, then a number", table.name());
  const Sample sample(table);
  MeterLayout layout{.end_row = table.rows().size(),
                     .width = std::max<std::size_t>(table.rows()[sample.first].cells.size(), 2)};
  const std::vector<std::size_t> dates = liveliest_columns(sample, layout.width, is_date);
  if (dates.empty()) {
    find_first_number(table, layout);
  } else {
    layout.date = dates[0];
    layout.first_row = first_dated_row(table, dates[0]);
  }
  layout.width = std::max(layout.width, table.rows()[layout.first_row].cells.size());
  if (layout.date && layout.first_row > 0)
    layout.width = std::max(layout.width, table.rows()[layout.first_row - 1].cells.size());
  read_headings(table, layout);
  if (!dates.empty()) layout.date = take_start(dates, layout.end_date, layout);
  if (!layout.date) find_date_parts(layout);
  if (!layout.date) return layout;

  // Totals and notes below the table have no date.
  const auto is_note = [&](std::size_t row) {
    const std::string_view text = table.text(row, *layout.date);
    return dates.empty() ? !exists(number_at(table, row, *layout.date))
                         : !is_date(text) && (text.empty() || std::isdigit(static_cast<unsigned char>(text[0])) == 0);
  };
  while (layout.end_row > sample.first + 1 && is_note(layout.end_row - 1)) --layout.end_row;

  const auto has_own_time = [](std::string_view text) { return parse_stamp(text).value_or(Stamp()).hour > 0; };
  const bool has_times = layout.has_day_numbers || (!dates.empty() && sample.variety(*layout.date, has_own_time) > 0);
  if (!has_times) find_time_of_day(sample, layout);
  find_time_qualifiers(sample, layout);
  return layout;
}

}  // namespace roofyield
