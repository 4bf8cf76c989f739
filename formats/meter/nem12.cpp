#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/meter_words.hpp"

namespace roofyield {
namespace {

/// What a 200 record says of the days that follow it.
struct DataStream {
  std::string meter_point{}, suffix{}, unit{};
  int intervals = 0;  ///< In a day.
};

DataStream read_stream(const TextTable& table, std::size_t row) {
  const double minutes = table.number(row, 8);
  if (!(minutes >= 1 && minutes <= 60) || minutes != std::floor(minutes) || std::fmod(60, minutes) != 0)
    table.fail(row, "a 200 record needs an interval length that divides the hour, in its ninth field");
  return {std::string(table.text(row, 1)), upper(table.text(row, 4)), unit_in(table.text(row, 7)),
          static_cast<int>(1440 / minutes)};
}

/// E is energy that the customer takes, B what it exports, and the other letters are other quantities.
bool is_wanted(const DataStream& stream, const std::string& channel) {
  bool names_point = false, has_point = false, names_suffix = false, has_suffix = false;
  for (const std::string& item : split(upper(channel), ',')) {
    const std::string_view label = trim(item);
    (label.size() == 2 ? names_suffix : names_point) |= !label.empty();
    has_suffix |= label == stream.suffix;
    has_point |= label == upper(stream.meter_point);
  }
  return (!names_point || has_point) && (names_suffix ? has_suffix : stream.suffix.starts_with('E'));
}

/// The quality flag of intervals that were not read. Their values are written as 0.
bool is_null_flag(std::string_view quality) { return same_ignoring_case(quality, "N"); }

/// The 400 records after a 300 record give the quality of runs of its intervals, which count from 1.
void clear_null_intervals(const TextTable& table, std::size_t day_row, std::vector<double>& kw) {
  for (std::size_t row = day_row + 1; row < table.rows().size() && table.text(row, 0) == "400"; ++row) {
    if (!is_null_flag(table.text(row, 3))) continue;
    const std::int64_t first = parse_integer(table.text(row, 1)).value_or(0);
    const std::int64_t last = parse_integer(table.text(row, 2)).value_or(0);
    if (first < 1 || last < first || last > std::ssize(kw))
      table.fail(
          row, fmt::format("a 400 record of this register needs a first and a last interval from 1 to {}", kw.size()));
    std::fill(kw.begin() + first - 1, kw.begin() + last, missing);
  }
}

/// The mean kW of each interval of a 300 record. Missing where it was not read.
std::vector<double> read_day(const TextTable& table, std::size_t row, const DataStream& stream) {
  const std::size_t quality = 2 + stream.intervals;
  if (table.rows()[row].cells.size() < quality || exists(table.try_number(row, quality).value_or(missing)))
    table.fail(row, fmt::format("a 300 record of this register needs {} values", stream.intervals));
  std::vector<double> kw;
  for (std::size_t column = 2; column < quality; ++column) {
    const double value = is_null_flag(table.text(row, quality)) ? missing : table.number(row, column);
    if (value < 0 || value > 1e12) table.fail(row, fmt::format("{} cannot be a load", quote(table.text(row, column))));
    kw.push_back(value * factor_to_kw(stream.unit, 86400.0 / stream.intervals));
  }
  clear_null_intervals(table, row, kw);
  return kw;
}

/// A later record of a day revises an earlier one, but only where it has readings.
void revise_day(std::vector<double>& kw, std::vector<double> later) {
  if (later.size() == kw.size()) {
    for (std::size_t i = 0; i < kw.size(); ++i) later[i] = value_or(later[i], kw[i]);
  }
  kw = std::move(later);
}

using DayRegisters = std::map<std::string, std::vector<double>>;

/// On the day that a meter is replaced, each register has part of the day, and together they have all of it.
bool is_meter_change(const DayRegisters& registers, std::size_t count) {
  std::vector<bool> is_read(count);
  for (const auto& [suffix, kw] : registers) {
    if (std::ranges::all_of(kw, [](double value) { return exists(value); })) return false;
    for (std::size_t i = 0; i < count; ++i) is_read[i] = is_read[i] || exists(kw[i * kw.size() / count]);
  }
  return std::find(is_read.begin(), is_read.end(), false) == is_read.end();
}

/// Adds the registers of one day, at the finest of their steps. A gap in one is a gap in the sum.
void add_registers(double midnight, const DayRegisters& registers, MeterReadings& meter) {
  std::size_t count = 0;
  for (const auto& [suffix, kw] : registers) count = std::max(count, kw.size());
  const double length_s = 86400.0 / static_cast<double>(count);
  const double unread_kw = is_meter_change(registers, count) ? 0 : missing;
  for (std::size_t i = 0; i < count; ++i) {
    double sum_kw = 0;
    for (const auto& [suffix, kw] : registers) sum_kw += value_or(kw[i * kw.size() / count], unread_kw);
    meter.readings.push_back({midnight + static_cast<double>(i) * length_s, missing, length_s, sum_kw});
  }
}

}  // namespace

bool is_nem12(const TextTable& table) {
  if (table.rows().size() < 2) return false;
  return (table.text(0, 0) == "100" && same_ignoring_case(table.text(0, 1), "NEM12")) ||
         (table.text(0, 0) == "200" && table.text(1, 0) == "300" && table.rows()[1].cells.size() > 25);
}

MeterReadings read_nem12(const TextTable& table, const MeterOptions& options) {
  constexpr double market_offset_h = 10;
  MeterReadings meter{.name = table.name(), .market_offset_h = market_offset_h, .format = "NEM12"};
  std::map<double, DayRegisters> days;
  std::set<std::string> meter_points;
  std::set<std::string> suffixes;
  DataStream stream;
  for (std::size_t row = 0; row < table.rows().size(); ++row) {
    const std::string_view record = table.text(row, 0);
    if (record == "200") {
      stream = read_stream(table, row);
      if (stream.suffix.starts_with('B') && options.channel.empty()) warn_of_exports(table.name());
    }
    if (record != "300") continue;
    if (stream.intervals == 0) table.fail(row, "a 300 record needs a 200 record before it");
    if (!is_wanted(stream, options.channel)) continue;
    if (stream.unit.empty()) table.fail(row, "the register's unit is not kWh, Wh, MWh or kW");
    const std::optional<Stamp> day = parse_stamp(table.text(row, 1));
    const double midnight = day ? day->seconds(DateOrder::day_first) : missing;
    if (!exists(midnight)) table.fail(row, fmt::format("{} is not a date like 20240131", quote(table.text(row, 1))));
    revise_day(days[midnight][stream.meter_point + stream.suffix], read_day(table, row, stream));
    meter_points.insert(stream.meter_point);
    suffixes.insert(stream.suffix);
    meter.unit = stream.unit;
  }
  if (days.empty())
    throw DataError("{} has no register of consumption, such as E1; choose one with --set load.channel=SUFFIX",
                    table.name());
  if (meter_points.size() > 1 && options.channel.empty())
    throw DataError("{} holds several meter points; choose one with --set load.channel=NMI. The meter points are: {}",
                    table.name(), join({meter_points.begin(), meter_points.end()}));
  for (const auto& [midnight, by_suffix] : days) add_registers(midnight, by_suffix, meter);
  meter.source = "register " + join({suffixes.begin(), suffixes.end()}, " + ");
  return meter;
}

}  // namespace roofyield
