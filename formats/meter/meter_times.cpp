#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/calendar.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/date_words.hpp"
#include "formats/meter/meter_table.hpp"
#include "formats/meter/meter_words.hpp"
#include "formats/meter/zone_words.hpp"

namespace roofyield {
namespace {

using Stamps = MeterOptions::Stamps;
constexpr double day_s = 86400;

/// The times that a bare column of values would have had.
MeterSeries implied_times(const TextTable& table, const MeterLayout& layout) {
  const std::size_t count = layout.end_row - layout.first_row;
  for (const auto& [hours, year] : {std::pair<std::size_t, int>(8760, 2018), {8784, 2024}}) {
    if (count % hours != 0 || 60 % (count / hours) != 0) continue;
    const double step_s = 3600 * static_cast<double>(hours) / static_cast<double>(count);
    MeterSeries times;
    for (std::size_t i = 0; i < count; ++i)
      times.push_back(
          {.seconds = unix_seconds(year, 1, 1) + step_s * static_cast<double>(i), .row = layout.first_row + i});
    return times;
  }
  throw DataError(
      "{} has {} and no dates. A year needs 8,760, or 8,784 with a leap day, or two or four times as many for readings "
      "every 30 or 15 minutes",
      table.name(), counted(static_cast<std::int64_t>(count), "value"));
}

MeterSeries day_number_times(const TextTable& table, const MeterLayout& layout) {
  constexpr double day_of_1970 = 25569;
  MeterSeries times;
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row) {
    const double day = table.number(row, layout.date);
    if (!(day > 0 && day < 1e5)) table.fail(row, fmt::format("{} is not a date and time", quote(table.text(row, 0))));
    times.push_back({.seconds = (day - day_of_1970) * day_s, .row = row});
  }
  return times;
}

Stamp stamp_in_row(const TextTable& table, const MeterLayout& layout, std::size_t row) {
  std::string text(table.text(row, layout.date.value_or(0)));
  if (layout.month && layout.day)
    text = fmt::format("{}-{}-{}", text, table.text(row, *layout.month), table.text(row, *layout.day));
  const auto checked = [&](const std::optional<Stamp>& stamp, std::string_view cell) {
    if (!stamp) table.fail(row, fmt::format("{} is not a date and time; write it like 2024-01-31 13:30", quote(cell)));
    return *stamp;
  };
  Stamp stamp = checked(parse_stamp(text), text);
  if (layout.time && stamp.hour == 0) {
    const Stamp clock = checked(parse_time_of_day(table.text(row, *layout.time)), table.text(row, *layout.time));
    stamp.hour = clock.hour;
    stamp.offset_h = clock.offset_h;
  }
  if (layout.half_day && stamp.hour >= 1 && stamp.hour < 13) {
    if (const std::optional<int> half_day = half_day_named(table.text(row, *layout.half_day)))
      stamp.hour = std::fmod(stamp.hour, 12) + *half_day;
  }
  return stamp;
}

void settle_shared_abbreviations(std::vector<Stamp>& stamps) {
  std::set<double> offsets_h;
  for (const Stamp& stamp : stamps) {
    if (exists(stamp.offset_h)) offsets_h.insert(stamp.offset_h);
  }
  for (Stamp& stamp : stamps) {
    if (exists(stamp.offset_h) || !exists(stamp.paired_offset_h)) continue;
    if (offsets_h.contains(stamp.paired_offset_h - 1) || offsets_h.contains(stamp.paired_offset_h + 1))
      stamp.offset_h = stamp.paired_offset_h;
  }
}

/// The Buddhist era's 2550 was 2007, so two digits from 50 on fit recent readings better in that era.
void warn_of_short_year(const TextTable& table, const Stamp& stamp) {
  const int digits = stamp.year % 100;
  if (!stamp.has_short_year || digits < 50) return;
  warn(
      fmt::format("{}: the year {} is read as {}. If it is the Buddhist year {}, which is {}, the weekdays are wrong; "
                  "write the year with four digits",
                  table.name(), digits, stamp.year, 2500 + digits, 2500 + digits - 543));
}

/// From a row's start to its end, in whole minutes. Missing where it gives no end.
double length_in_row(const TextTable& table, const MeterLayout& layout, std::size_t row, const Stamp& start,
                     DateOrder order) {
  double seconds = missing;
  if (layout.end_time) {
    if (const std::optional<Stamp> end = parse_time_of_day(table.text(row, *layout.end_time)))
      seconds = std::remainder(3600 * (end->hour - start.hour), day_s);  // Negative where the clocks go back.
  } else if (layout.end_date && !layout.time) {
    if (const std::optional<Stamp> end = parse_stamp(table.text(row, *layout.end_date)))
      seconds = end->seconds(order) - start.seconds(order) - 3600 * value_or(end->offset_h - start.offset_h, 0);
  }
  double minutes = std::round(seconds / 60);
  // An end such as 00:59 is the last minute of its interval.
  if (std::fmod(minutes, 5) == 4) ++minutes;
  return minutes > 0 ? 60 * minutes : missing;
}

/// Keeps lengths only where most lead to the next start, and drops those that a change of the clocks stretched.
void check_lengths(MeterSeries& times) {
  std::set<double> starts;
  for (const MeterValue& time : times) starts.insert(time.seconds);
  const auto leads_on = [&](const MeterValue& time) {
    const auto next = starts.upper_bound(time.seconds);
    return next != starts.end() && *next == time.seconds + time.length_seconds;
  };
  const auto may_be_stretched = [](const MeterValue& time) {
    return time.length_seconds > 3600 && time.length_seconds <= 7200;
  };
  const bool are_ends = 2 * std::ranges::count_if(times, leads_on) > std::ssize(times);
  const bool are_stretched = 500 * std::ranges::count_if(times, may_be_stretched) < std::ssize(times);
  for (MeterValue& time : times) {
    if (!are_ends || (are_stretched && may_be_stretched(time))) time.length_seconds = missing;
  }
}

MeterSeries written_times(const TextTable& table, const MeterLayout& layout, const MeterOptions& options) {
  std::vector<Stamp> stamps;
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row)
    stamps.push_back(stamp_in_row(table, layout, row));
  const auto order = options.date_order != DateOrder::automatic ? options.date_order : date_order_of(stamps);
  if (!order) {
    throw DataError(
        "{}: its dates do not show whether the day or the month comes first; give --set load.date_order=dmy or mdy",
        table.name());
  }
  settle_shared_abbreviations(stamps);
  if (!stamps.empty()) warn_of_short_year(table, stamps[0]);
  const bool has_times = !layout.interval_number && layout.day_columns.empty();
  MeterSeries times;
  double before = missing;
  bool was_rising = false;
  for (const Stamp& stamp : stamps) {
    const std::size_t row = layout.first_row + times.size();
    double at = stamp.seconds(*order);
    if (!exists(at)) table.fail(row, "there is no such date");
    // Some meters give a day's last interval the timestamp 00:00 of the day that it ends.
    if (has_times && stamp.hour == 0 && was_rising && before - at >= 23 * 3600 && before - at < day_s) at += day_s;
    if (at != before) was_rising = at > before;
    before = at;
    times.push_back(
        {at, stamp.offset_h, missing, row, has_times ? length_in_row(table, layout, row, stamp, *order) : missing});
  }
  check_lengths(times);
  return times;
}

/// A spreadsheet that expects the month first swaps it with the day wherever it can, and nowhere else.
void check_date_order(const TextTable& table, const MeterSeries& times) {
  MeterSeries swapped = times;
  for (MeterValue& one : swapped) {
    const DateTime time = date_time(one.seconds);
    if (time.day <= 12) one.seconds = unix_seconds(time.year, time.day, time.month) + 3600 * time.hour;
  }
  const auto leaps_back = [](const MeterValue& before, const MeterValue& after) {
    return after.seconds < before.seconds - day_s;
  };
  const auto leap = std::ranges::adjacent_find(times, leaps_back);
  if (leap != times.end() && std::ranges::adjacent_find(swapped, leaps_back) == swapped.end()) {
    table.fail(leap->row + 1,
               "day and month are swapped up to the 12th of each month, probably by a spreadsheet program; use the "
               "original meter file");
  }
}

/// Turns each row's midnight into the time of its numbered interval. Returns true for numbers from 1, which count the
/// intervals and so give their starts. Numbers from 0 are times on the clock, which may be either end.
bool add_interval_numbers(const TextTable& table, const MeterLayout& layout, MeterSeries& times) {
  std::vector<int> numbers;
  std::map<double, int> highest_on;
  for (const MeterValue& time : times) {
    const double number = table.number(time.row, layout.interval_number);
    if (!(number >= 0 && number <= 300))
      table.fail(time.row, "the row has no valid number for its hour or interval of the day");
    numbers.push_back(static_cast<int>(number));
    highest_on[time.seconds] = std::max(highest_on[time.seconds], numbers.back());
  }
  const int first = std::ranges::count(numbers, 0) > 0 ? 0 : 1;
  const int usual_count = 24 * std::max((std::ranges::max(numbers) + 12) / 24, 1);
  // In a day that runs from 1 to 23 and then 0, that 0 is the midnight at its end.
  for (std::size_t i = 1; i < times.size() && !layout.minute; ++i) {
    if (numbers[i] == 0 && numbers[i - 1] == usual_count - 1 && times[i].seconds == times[i - 1].seconds)
      times[i].seconds += day_s;
  }
  for (std::size_t i = 0; i < times.size(); ++i) {
    const int count = first == 0 ? usual_count : highest_on[times[i].seconds];
    times[i].seconds += start_in_day(numbers[i] - first, count, usual_count, times[i].seconds);
    times[i].seconds += 60 * std::clamp(value_or(table.number(times[i].row, layout.minute), 0), 0.0, 60.0);
  }
  return first == 1;
}

/// From a sentence such as "Timestamps mark the end of the interval", but not from "Period ending 31/12/2023".
Stamps stamps_in_sentence(std::string_view text) {
  const bool is_on_stamps = has_word(text, "timestamp timestamps times zeitstempel");
  const bool is_on_intervals = has_word(text, "interval intervals intervall intervalls") ||
                               (has_word(text, "h period time") && has_word(text, "ending beginning starting"));
  if (has_moment(text) ? !(is_on_stamps && is_on_intervals) : !(is_on_stamps || is_on_intervals))
    return Stamps::automatic;
  const bool is_on_whole_file = has_word(text, "year month week") || has_word_pair(text, "quarter", "ending");
  if (is_on_whole_file && !is_on_stamps) return Stamps::automatic;
  const bool is_end = has_word(text, "end ends ending ende eind einde fin");
  const bool is_start = has_word(text, "start starts starting begin begins beginning beginn début inicio inizio");
  if (is_end == is_start) return Stamps::automatic;
  return is_end ? Stamps::end : Stamps::start;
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
  if (!layout.date) return {implied_times(table, layout), true};
  RowTimes rows{layout.has_day_numbers ? day_number_times(table, layout) : written_times(table, layout, options)};
  check_date_order(table, rows.times);
  rows.are_starts =
      layout.interval_number ? add_interval_numbers(table, layout, rows.times) : !layout.day_columns.empty();
  const auto has_length = [](const MeterValue& time) { return exists(time.length_seconds); };
  rows.have_ends = std::ranges::any_of(rows.times, has_length);

  // A zone has two or three offsets, so more than that are the ends of intervals, as in 13:00-13:15.
  std::set<double> offsets;
  for (const MeterValue& time : rows.times) {
    if (exists(time.offset_h)) offsets.insert(time.offset_h);
  }
  if (offsets.size() > 3 || (!offsets.empty() && std::max(-*offsets.begin(), *offsets.rbegin()) > 14)) {
    for (MeterValue& time : rows.times) time.offset_h = missing;
    rows.have_ends = true;
  }
  add_stated_zone(table, layout, options, rows);
  return rows;
}

Stamps written_stamps(const TextTable& table, const MeterLayout& layout, const RowTimes& rows, std::size_t load_column,
                      const MeterOptions& options) {
  if (rows.are_starts) return Stamps::start;
  if (options.stamps != Stamps::automatic) return options.stamps;
  if (rows.have_ends) return Stamps::start;
  const std::string heading = layout.heading_of_times();
  if (says_start(heading) != says_end(heading)) return says_end(heading) ? Stamps::end : Stamps::start;
  if (const Stamps headed = stamps_in_sentence(layout.headings[load_column]); headed != Stamps::automatic)
    return headed;
  for (const MeterNote& note : layout.notes) {
    const bool labels_a_date = parse_stamp(note.right) || parse_stamp(note.below);
    const bool is_sentence = words_of(note.text).size() > 3;
    const Stamps noted = is_sentence || !labels_a_date ? stamps_in_sentence(note.text) : Stamps::automatic;
    if (noted == Stamps::automatic) continue;
    warn(
        fmt::format("{}: a timestamp is taken as the {} of its interval because of the text {}; set load.stamps to "
                    "confirm or correct that",
                    table.name(), noted == Stamps::end ? "end" : "start", quote(note.text)));
    return noted;
  }
  return layout.interval_number ? Stamps::start : Stamps::automatic;
}

}  // namespace roofyield
