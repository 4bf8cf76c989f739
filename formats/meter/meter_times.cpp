#include "formats/meter/meter_times.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/calendar.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_words.hpp"

namespace roofyield {
namespace {

using Stamps = MeterOptions::Stamps;
constexpr double day_s = 86400;

/// The times that a bare column of values would have had.
std::vector<RowTimes::Time> implied_times(const TextTable& table, std::size_t count) {
  for (const auto& [hours, year] : {std::pair<std::size_t, int>(8760, 2018), {8784, 2024}}) {
    if (count % hours != 0 || 60 % (count / hours) != 0) continue;
    std::vector<RowTimes::Time> times;
    for (std::size_t i = 0; i < count; ++i)
      times.push_back(
          {unix_seconds(year, 1, 1) + static_cast<double>(3600 * hours * i) / static_cast<double>(count), missing});
    return times;
  }
  throw DataError(
      "{} has {} and no dates. A year needs 8,760, or 8,784 with a leap day, or two or four times as many for readings "
      "every 30 or 15 minutes",
      table.name(), counted(static_cast<std::int64_t>(count), "value"));
}

std::vector<RowTimes::Time> day_number_times(const TextTable& table, const MeterLayout& layout) {
  constexpr double day_of_1970 = 25569;
  std::vector<RowTimes::Time> times;
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row) {
    const double day = table.number(row, layout.date);
    if (!(day > 0 && day < 1e5)) table.fail(row, fmt::format("{} is not a date and time", quote(table.text(row, 0))));
    times.push_back({(day - day_of_1970) * day_s, missing});
  }
  return times;
}

Stamp stamp_in_row(const TextTable& table, const MeterLayout& layout, std::size_t row) {
  std::string text(table.text(row, layout.date.value_or(0)));
  if (layout.month && layout.day)
    text = fmt::format("{}-{}-{}", text, table.text(row, *layout.month), table.text(row, *layout.day));
  std::optional<Stamp> stamp = parse_stamp(text);
  if (stamp && layout.time && stamp->hour == 0) {
    text = table.text(row, *layout.time);
    const std::optional<Stamp> clock = parse_time_of_day(text);
    if (clock) {
      stamp->hour = clock->hour;
      stamp->offset_h = clock->offset_h;
    } else {
      stamp.reset();
    }
  }
  if (!stamp) table.fail(row, fmt::format("{} is not a date and time; write it like 2024-01-31 13:30", quote(text)));
  return *stamp;
}

std::vector<RowTimes::Time> written_times(const TextTable& table, const MeterLayout& layout,
                                          const MeterOptions& options) {
  std::vector<Stamp> stamps;
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row)
    stamps.push_back(stamp_in_row(table, layout, row));
  const auto order = options.date_order != DateOrder::automatic ? options.date_order : date_order_of(stamps);
  if (!order) {
    throw DataError(
        "{}: its dates do not show whether the day or the month comes first; give --set load.date_order=dmy or mdy",
        table.name());
  }
  const bool has_times = !layout.interval_number && layout.day_columns.empty();
  std::vector<RowTimes::Time> times;
  double before = missing;
  bool was_rising = false;
  for (const Stamp& stamp : stamps) {
    double at = stamp.seconds(*order);
    if (!exists(at)) table.fail(layout.first_row + times.size(), "there is no such date");
    // Some meters give a day's last interval the timestamp 00:00 of the day that it ends.
    if (has_times && stamp.hour == 0 && was_rising && before - at >= 23 * 3600 && before - at < day_s) at += day_s;
    if (at != before) was_rising = at > before;
    before = at;
    times.push_back({at, stamp.offset_h});
  }
  return times;
}

/// A spreadsheet that expects the month first swaps it with the day wherever it can, and nowhere else.
void check_date_order(const TextTable& table, const MeterLayout& layout, const std::vector<RowTimes::Time>& times) {
  std::vector<RowTimes::Time> swapped = times;
  for (RowTimes::Time& one : swapped) {
    const DateTime time = date_time(one.seconds);
    if (time.day <= 12) one.seconds = unix_seconds(time.year, time.day, time.month) + 3600 * time.hour;
  }
  const auto leaps_back = [](RowTimes::Time before, RowTimes::Time after) {
    return after.seconds < before.seconds - day_s;
  };
  const auto leap = std::ranges::adjacent_find(times, leaps_back);
  if (leap != times.end() && std::ranges::adjacent_find(swapped, leaps_back) == swapped.end()) {
    table.fail(layout.first_row + (leap - times.begin()) + 1,
               "day and month are swapped up to the 12th of each month, probably by a spreadsheet program; use the "
               "original meter file");
  }
}

/// Turns each row's midnight into the start of its numbered interval.
void add_interval_numbers(const TextTable& table, const MeterLayout& layout, std::vector<RowTimes::Time>& times) {
  std::vector<int> numbers;
  std::map<double, int> highest_on;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double number = table.number(layout.first_row + i, layout.interval_number);
    if (!(number >= 0 && number <= 300))
      table.fail(layout.first_row + i, "the row has no valid number for its hour or interval of the day");
    numbers.push_back(static_cast<int>(number));
    highest_on[times[i].seconds] = std::max(highest_on[times[i].seconds], numbers.back());
  }
  const int first = std::ranges::count(numbers, 0) > 0 ? 0 : 1;
  const int usual_count = 24 * std::max((std::ranges::max(numbers) + 12) / 24, 1);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const int count = first == 0 ? usual_count : highest_on[times[i].seconds];
    times[i].seconds += start_in_day(numbers[i] - first, count, usual_count, times[i].seconds);
    times[i].seconds += 60 * std::clamp(value_or(table.number(layout.first_row + i, layout.minute), 0), 0.0, 60.0);
  }
}

/// The cells above the header, but not those with a time in them, such as when the file was made.
std::vector<std::string> notes_on_the_clock(const TextTable& table, const MeterLayout& layout) {
  std::vector<std::string> notes;
  for (std::size_t row = 0; row < layout.header_row; ++row) {
    for (const std::string& cell : table.rows()[row].cells) {
      const std::string before_zone = lower(cell).substr(0, std::min(lower(cell).find("utc"), lower(cell).find("gmt")));
      if (std::ranges::count_if(before_zone, [](unsigned char c) { return std::isdigit(c) != 0; }) < 4)
        notes.push_back(cell);
    }
  }
  return notes;
}

void read_stated_clock(const TextTable& table, const MeterLayout& layout, RowTimes& rows) {
  std::string heading = layout.headings[layout.date.value_or(0)];
  if (layout.time) heading += ' ' + layout.headings[*layout.time];
  std::vector<std::string> notes = notes_on_the_clock(table, layout);
  if (rows.stamps == Stamps::automatic && says_start(heading) != says_end(heading))
    rows.stamps = says_end(heading) ? Stamps::end : Stamps::start;
  for (const std::string& note : notes) {
    const bool is_on_stamps = has_word(note, "interval intervals timestamp timestamps times intervall zeitstempel") ||
                              has_word(note, "ending");
    if (rows.stamps == Stamps::automatic && is_on_stamps && says_start(note) != says_end(note) && !has_word(note, "to"))
      rows.stamps = says_end(note) ? Stamps::end : Stamps::start;
  }

  if (has_word(heading, "local locale lokal ortszeit")) notes.clear();
  notes.insert(notes.begin(), heading);
  for (const std::string& note : notes) {
    rows.time_zone = time_zone_in(note);
    if (!rows.time_zone.empty()) return;
    const double offset_h = utc_offset_in(note);
    rows.has_nominal_offset = exists(offset_h) && !exists(rows.times[0].offset_h);
    for (RowTimes::Time& time : rows.times) time.offset_h = value_or(time.offset_h, offset_h);
    if (exists(offset_h)) return;
  }
}

}  // namespace

double start_in_day(int index, int count, int usual_count, double day_seconds) {
  const double elapsed = day_s * index / usual_count;
  const int per_hour = usual_count / 24;
  const int month = date_time(day_seconds).month;
  const bool clocks_may_change = month == 3 || month == 4 || (month >= 9 && month <= 11);
  if (count == usual_count + per_hour && elapsed >= 3 * 3600) return elapsed - 3600;
  return count == usual_count - per_hour && clocks_may_change && elapsed >= 2 * 3600 ? elapsed + 3600 : elapsed;
}

RowTimes read_row_times(const TextTable& table, const MeterLayout& layout, const MeterOptions& options) {
  if (!layout.date) return {implied_times(table, layout.end_row - layout.first_row), Stamps::start};
  RowTimes rows{layout.has_day_numbers ? day_number_times(table, layout) : written_times(table, layout, options)};
  check_date_order(table, layout, rows.times);
  if (layout.interval_number) add_interval_numbers(table, layout, rows.times);
  if (layout.interval_number || !layout.day_columns.empty()) rows.stamps = Stamps::start;

  // A zone has two or three offsets, so more than that are the ends of intervals, as in 13:00-13:15.
  std::set<double> offsets;
  for (const RowTimes::Time& time : rows.times) {
    if (exists(time.offset_h)) offsets.insert(time.offset_h);
  }
  if (offsets.size() > 3 || (!offsets.empty() && std::max(-*offsets.begin(), *offsets.rbegin()) > 14)) {
    for (RowTimes::Time& time : rows.times) time.offset_h = missing;
    rows.stamps = Stamps::start;
  }
  read_stated_clock(table, layout, rows);
  return rows;
}

}  // namespace roofyield
