#include "formats/meter/meter_table.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/meter_words.hpp"
#include "formats/meter/running_totals.hpp"

namespace roofyield {
namespace {

using Stamps = MeterOptions::Stamps;

/// One table, on its way to readings.
class MeterTable {
 public:
  MeterTable(const TextTable& table, const MeterOptions& options)
      : table_(table),
        options_(options),
        layout_(find_meter_layout(table)),
        times_(read_row_times(table, layout_, options)),
        channels_(find_channels(table, layout_, times_.times, options)),
        columns_(layout_.day_columns.empty() ? find_load_columns(table, layout_, options) : layout_.day_columns),
        unit_(choose_meter_unit(table, layout_, columns_, channels_, options)),
        written_stamps_(written_stamps(table, layout_, times_, columns_[0], options)) {}

  MeterReadings read() {
    MeterSeries series = sum_of_registers(read_registers());
    const double step = usual_step_seconds(series);
    if (step == 0 || step > 3600) {
      throw DataError("{}: its readings are {:.0f} minutes apart, and must be at most 60{}", table_.name(), step / 60,
                      step == 86400 ? ". If the hours are in a column of their own, write them like 13:00" : "");
    }
    MeterReadings meter{.name = table_.name(),
                        .stamps_end = stamps_end(series, step),
                        .stamps_are_guessed = known_stamps() == Stamps::automatic,
                        .keeps_standard_time = options_.clock == MeterOptions::Clock::standard,
                        .has_nominal_offset = times_.has_nominal_offset,
                        .has_summer_time = times_.has_summer_time,
                        .time_zone = times_.time_zone,
                        .format = is_running_total_             ? "a table of running totals"
                                  : layout_.day_columns.empty() ? "a table"
                                                                : "a table with a day to a row",
                        .source = source(),
                        .unit = unit_};
    set_lengths(series, meter.stamps_end);
    const bool is_hourly =
        std::ranges::all_of(series, [](const MeterValue& one) { return one.length_seconds == 3600; });
    if (meter.unit.empty() && !is_hourly && !is_running_total_)
      throw DataError("{}: the file does not say whether its values are kW or kWh; give --set load.unit=kwh or kw",
                      table_.name());
    if (is_running_total_ && meter.unit.ends_with('w'))
      throw DataError("{}: its values are a running total, which cannot be in {}; give --set load.unit=kwh or wh",
                      table_.name(), meter.unit);
    for (const MeterValue& one : series) {
      const double factor = factor_to_kw(meter.unit.empty() ? "kwh" : meter.unit, one.length_seconds);
      meter.readings.push_back({one.seconds, one.offset_h, one.length_seconds, one.value * factor});
    }
    warn_of_spike(series);
    return meter;
  }

 private:
  MeterValue value_at(MeterValue time, std::size_t column, double seconds_later = 0) const {
    time.seconds = 60 * std::round((time.seconds + seconds_later) / 60);
    time.value = table_.number(time.row, column);
    if (time.value < 0 || time.value > 1e12)
      table_.fail(time.row,
                  quote(table_.text(time.row, column)) +
                      " cannot be a load; give the site's total consumption, not the net load after PV generation");
    return time;
  }

  void add_row(const MeterValue& time, std::size_t column, MeterSeries& series) const {
    if (layout_.day_columns.empty()) return series.push_back(value_at(time, column));
    const int usual_count = static_cast<int>(columns_.size()) / 24 * 24;
    int count = static_cast<int>(columns_.size());
    while (count > 0 && table_.text(time.row, columns_[count - 1]).empty()) --count;
    // A day may start at another hour than midnight, as do those of some markets.
    const std::optional<Stamp> first = parse_time_of_day(layout_.headings[columns_[0]]);
    const double start_s = first && 3600 * first->hour > 86400.0 / usual_count + 1 ? 3600 * first->hour : 0;
    // Columns that are only for the long day hold 0 on the others.
    if (count > usual_count && !(table_.number(time.row, columns_[usual_count]) > 0)) count = usual_count;
    for (int i = 0; i < count; ++i)
      series.push_back(value_at(time, columns_[i], start_s + start_in_day(i, count, usual_count, time.seconds)));
  }

  std::vector<MeterSeries> read_registers() {
    const bool has_day_rows = !layout_.day_columns.empty();
    std::vector<MeterSeries> registers;
    for (const auto& [label, rows] : channels_) {
      for (const std::size_t column : std::span(columns_).first(has_day_rows ? 1 : columns_.size())) {
        MeterSeries& series = registers.emplace_back();
        for (const MeterValue& time : rows) add_row(time, column, series);
        put_in_order(series);
      }
    }
    is_running_total_ = undo_daily_totals(registers) || undo_running_totals(registers);
    if (!has_day_rows && columns_.size() > 1) check_columns_add_up(registers);
    return registers;
  }

  /// Turns totals that start again each day into the consumption in each interval. False if they are no such totals.
  bool undo_daily_totals(std::vector<MeterSeries>& registers) const {
    std::optional<DailyRestart> restart;
    for (const MeterSeries& series : registers) {
      if (!restart) restart = find_daily_restart(series);
    }
    if (!restart || unit_.ends_with('w')) return false;
    const std::string& heading = layout_.headings[columns_[0]];
    if (!says_running_total(heading) && !has_word(heading, "today daily heute vandaag hoy oggi")) {
      // Days that are all alike are made up, and may as well be a load that rises through the day.
      warn(fmt::format(
          "{}: its values rise through each day and then start again. They are read as {}; check load.column and "
          "load.unit",
          table_.name(), restart->days_differ ? "the day's running total" : "the consumption in each interval"));
      if (!restart->days_differ) return false;
    }
    const bool counts_from_midnight = restart->time_of_day_seconds == 0 && !restart->is_from_zero;
    const bool stamps_start =
        written_stamps_ == Stamps::automatic ? counts_from_midnight : written_stamps_ == Stamps::start;
    for (MeterSeries& series : registers) {
      if (!only_falls_daily(series)) ask_for_column(table_, layout_);
      series = daily_differences(series, *restart, stamps_start);
    }
    return true;
  }

  /// The same for totals that never start again.
  bool undo_running_totals(std::vector<MeterSeries>& registers) const {
    if (std::ranges::none_of(registers, is_running_total)) {
      if (!says_running_total(layout_.headings[columns_[0]])) return false;
      throw DataError(
          "{}: its values are a running total that starts again partway through; give the consumption in each interval "
          "instead",
          table_.name());
    }
    for (MeterSeries& series : registers) {
      const auto fall = std::ranges::adjacent_find(series, std::greater(), &MeterValue::value);
      if (!is_running_total(series) && fall != series.end()) ask_for_column(table_, layout_);
      series = differences(series);
    }
    return true;
  }

  /// Unless the user added them, columns are registers of one load only when they take turns.
  void check_columns_add_up(const std::vector<MeterSeries>& registers) const {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const std::string unit = unit_in(layout_.headings[columns_[i]]);
        const std::string other_unit = unit_in(layout_.headings[columns_[j]]);
        const bool has_same_unit = unit == other_unit || unit.empty() || other_unit.empty();
        if (!has_same_unit || (options_.column.empty() && !take_turns(registers[i], registers[j])))
          ask_for_column(table_, layout_);
      }
    }
  }

  /// The rises of a total are stamped with their starts.
  Stamps known_stamps() const { return is_running_total_ ? Stamps::start : written_stamps_; }

  /// Unless it is stated, timestamps end their intervals when the first is one step after midnight.
  bool stamps_end(const MeterSeries& series, double usual_step) const {
    if (known_stamps() != Stamps::automatic) return known_stamps() == Stamps::end;
    const double first_step = series[1].instant() - series[0].instant();
    const double step = first_step > 0 && first_step <= 3600 ? first_step : usual_step;
    const double first = series[0].seconds;
    if (std::fmod(first, 86400) == step || series[0].offset_h != 0) return std::fmod(first, 86400) == step;

    const std::optional<TimeZone> zone = TimeZone::named(options_.time_zone);
    const double local = first + 3600 * (zone ? zone->offset_h_at(first) : value_or(options_.utc_offset_h, 0));
    if (std::fmod(local, 86400) != step) return false;
    if (std::fmod(first, 86400) != 0) return true;
    warn(
        fmt::format("{} starts at 00:00 UTC, which is taken as the start of an hour. If it ends the first hour of the "
                    "site's day, give --set load.stamps=end",
                    table_.name()));
    return false;
  }

  std::string source() const {
    std::vector<std::string> names;
    for (const std::size_t column : columns_)
      names.push_back(fmt::format("column {}{}", column + 1,
                                  layout_.headings[column].empty() ? "" : ' ' + quote(layout_.headings[column])));
    std::string text = layout_.day_columns.empty() ? join(names, " + ") : names.front() + " to " + names.back();
    for (const auto& [label, rows] : channels_) {
      if (!label.empty()) text += (label == channels_.begin()->first ? ", in the rows " : " + ") + quote(label);
    }
    return text;
  }

  /// Meters mark a lost reading with a figure such as 9999.
  void warn_of_spike(const MeterSeries& series) const {
    std::vector<double> values;
    for (const MeterValue& one : series) values.push_back(value_or(one.value, 0));
    const MeterValue& highest = series[std::ranges::max_element(values) - values.begin()];
    const auto usual_peak = values.begin() + std::ssize(values) * 95 / 100;
    std::ranges::nth_element(values, usual_peak);
    if (!(*usual_peak > 0 && highest.value > 100 * *usual_peak) || highest.length_seconds > 3600) return;
    warn(fmt::format(
        "{}, line {}: '{}' is over 100 times a usual peak; if this value marks missing data, leave those cells empty",
        table_.name(), table_.rows()[highest.row].line, highest.value));
  }

  const TextTable& table_;
  const MeterOptions& options_;
  MeterLayout layout_;
  RowTimes times_;
  MeterChannels channels_;
  std::vector<std::size_t> columns_;
  std::string unit_;
  Stamps written_stamps_;
  bool is_running_total_ = false;
};

}  // namespace

MeterReadings read_meter_table(const TextTable& table, const MeterOptions& options) {
  return MeterTable(table, options).read();
}

}  // namespace roofyield
