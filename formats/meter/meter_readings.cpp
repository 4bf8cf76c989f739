#include "formats/meter/meter_readings.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_layout.hpp"

namespace roofyield {
namespace {

/// What turns a cell into kW.
double factor_to_kw(const TextTable& table, const MeterLayout& layout, const MeterOptions& options,
                    double step_seconds) {
  const std::string headed = unit_in(layout.heading);
  const std::string chosen = std::array{"", "kwh", "kw", "wh", "w"}[static_cast<std::size_t>(options.unit)];
  if (!headed.empty() && !chosen.empty() && headed != chosen)
    warn(fmt::format("{}: load.unit is {}, although the heading is {}", table.name(), chosen, quote(layout.heading)));
  const std::string unit = chosen.empty() ? headed : chosen;
  if (unit.empty() && step_seconds != 3600)
    throw DataError("{}: nothing says whether its values are kW or kWh; give --set load.unit=kwh or kw", table.name());
  return (unit.starts_with('w')   ? 1e-3
          : unit.starts_with('m') ? 1e3
                                  : 1) *
         (unit.ends_with('h') ? 3600 / step_seconds : 1);
}

std::vector<double> day_number_seconds(const TextTable& table, const MeterLayout& layout) {
  constexpr double day_of_1970 = 25569;
  std::vector<double> seconds;
  for (std::size_t row = layout.first_row; row < table.rows().size(); ++row) {
    const double day = table.number(row, layout.date);
    if (!(day > 0 && day < 1e5)) table.fail(row, fmt::format("{} is not a date and time", quote(table.text(row, 0))));
    seconds.push_back((day - day_of_1970) * 86400);
  }
  return seconds;
}

std::vector<double> stamp_seconds(const TextTable& table, const MeterLayout& layout, const MeterOptions& options) {
  std::vector<Stamp> stamps;
  for (std::size_t row = layout.first_row; row < table.rows().size(); ++row) {
    std::string text(table.text(row, layout.date.value_or(0)));
    auto stamp = parse_stamp(text);
    if (stamp && layout.time && stamp->hour == 0) {
      const auto clock = parse_stamp("2018-01-01 " + (text = table.text(row, *layout.time)));
      clock ? void(stamp->hour = clock->hour) : stamp.reset();
    }
    const bool is_word = !text.empty() && text.find_first_of("0123456789") == std::string::npos;
    if (is_word && row + 1 == table.rows().size() && row > layout.first_row) break;  // A total, in any language.
    if (!stamp) table.fail(row, fmt::format("{} is not a date and time; write it like 2024-01-31 13:30", quote(text)));
    stamps.push_back(*stamp);
  }
  if (stamps[0].is_utc && !exists(options.utc_offset_h))
    warn(fmt::format("{}: its times are UTC, and are taken as the site's clock; set site.utc_offset_h", table.name()));
  const double shift = stamps[0].is_utc ? 3600 * value_or(options.utc_offset_h, 0) : 0;
  const auto order = options.date_order != DateOrder::automatic ? options.date_order : date_order_of(stamps);
  if (!order)
    throw DataError(
        "{}: its dates do not show whether the day or the month comes first; give --set load.date_order=dmy or mdy",
        table.name());

  std::vector<double> seconds;
  for (const Stamp& stamp : stamps) {
    double at = stamp.seconds(*order);
    if (!exists(at)) table.fail(layout.first_row + seconds.size(), "there is no such date");
    // Some meters stamp a day's last interval 00:00 of the day that it ends.
    const bool was_rising = seconds.size() >= 2 && seconds.back() > seconds[seconds.size() - 2];
    if (stamp.hour == 0 && was_rising && seconds.back() - at >= 23 * 3600 && seconds.back() - at < 86400) at += 86400;
    seconds.push_back(at);
  }
  for (double& at : seconds) at += shift;
  return seconds;
}

/// A spreadsheet that expects the month first swaps it with the day wherever it can, and nowhere else.
void check_order(const TextTable& table, const MeterLayout& layout, const std::vector<double>& seconds) {
  std::vector<double> swapped;
  for (const double at : seconds) {
    const DateTime time = date_time(at);
    swapped.push_back(time.day > 12 ? at : unix_seconds(time.year, time.day, time.month) + 3600 * time.hour);
  }
  const auto leaps_back = [](double before, double after) { return after < before - 86400; };
  const auto leap = std::ranges::adjacent_find(seconds, leaps_back);
  if (leap != seconds.end() && std::ranges::adjacent_find(swapped, leaps_back) == swapped.end()) {
    table.fail(layout.first_row + (leap - seconds.begin()) + 1,
               "day and month are swapped up to the 12th of each month, as by a spreadsheet; use the meter's own file");
  }
}

void check_not_cumulative(const TextTable& table, const MeterReadings& meter) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t i = 1; i < meter.readings.size(); ++i) {
    rises += meter.readings[i].kw > meter.readings[i - 1].kw ? 1 : 0;
    falls += meter.readings[i].kw < meter.readings[i - 1].kw ? 1 : 0;
  }
  if (std::max(rises, falls) > 1000 && std::min(rises, falls) < 5)
    throw DataError("{}: its values are a running total; give the amount of each interval", table.name());
}

/// Meters mark a lost reading with a figure such as 9999.
void warn_of_spike(const TextTable& table, const MeterLayout& layout, const MeterReadings& meter) {
  std::vector<double> powers;
  for (const auto& reading : meter.readings) powers.push_back(value_or(reading.kw, 0));
  const std::size_t highest = std::ranges::max_element(powers) - powers.begin();
  const auto usual_peak = powers.begin() + std::ssize(powers) * 95 / 100;
  std::ranges::nth_element(powers, usual_peak);
  if (!(*usual_peak > 0 && meter.readings[highest].kw > 100 * *usual_peak)) return;
  const std::size_t row = layout.first_row + highest;
  warn(fmt::format("{}, line {}: {} is over 100 times a usual peak; if it marks a gap, empty such cells", table.name(),
                   table.rows()[row].line, quote(table.text(row, layout.value))));
}

double usual_step(const TextTable& table, std::vector<double> seconds) {
  std::ranges::sort(seconds);
  std::map<double, int> counts;
  const auto apart = [&](std::size_t i) { return 60 * std::round((seconds[i] - seconds[i - 1]) / 60); };
  for (std::size_t i = 1; i < seconds.size(); ++i) counts[apart(i)] += 1;
  counts.erase(0);
  const double step =
      counts.empty() ? 0 : std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
  if (step == 0 || std::fmod(3600, step) != 0) {
    throw DataError("{}: its readings are {:.0f} minutes apart; they must divide the hour, such as 15, 30 or 60{}",
                    table.name(), step / 60, step == 86400 ? ". Write a column of hours like 13:00" : "");
  }
  // Scattered gaps are no change of step, but two days of another step are.
  double run_seconds = 0;
  for (std::size_t i = 1; i < seconds.size(); ++i) {
    const double other = apart(i);
    run_seconds = other == step || other > 3600 ? 0 : run_seconds + other;
    if (run_seconds < 2 * 86400) continue;
    throw DataError("{}: some of its readings are {:.0f} minutes apart and some {:.0f}; give one step throughout",
                    table.name(), step / 60, other / 60);
  }
  return step;
}

/// The stamps that a bare column of values would have had.
std::vector<double> implied_seconds(const TextTable& table, std::size_t count) {
  for (const auto& [hours, year] : {std::pair<std::size_t, int>(8760, 2018), {8784, 2024}}) {
    if (count % hours != 0 || 60 % (count / hours) != 0) continue;
    std::vector<double> seconds(count);
    for (std::size_t i = 0; i < count; ++i)
      seconds[i] = unix_seconds(year, 1, 1) + static_cast<double>(3600 * hours * i) / static_cast<double>(count);
    return seconds;
  }
  throw DataError("{} has {} and no dates. A year needs 8,760, or 8,784 with a leap day, or two or four times as many",
                  table.name(), counted(static_cast<std::int64_t>(count), "value"));
}

}  // namespace

MeterReadings read_readings(const TextTable& table, const MeterOptions& options) {
  const MeterLayout layout = find_meter_layout(table, options);
  const std::vector<double> seconds = layout.has_day_numbers ? day_number_seconds(table, layout)
                                      : layout.date          ? stamp_seconds(table, layout, options)
                                                    : implied_seconds(table, table.rows().size() - layout.first_row);
  check_order(table, layout, seconds);

  MeterReadings meter{usual_step(table, seconds), {}};
  const bool starts_a_step_in = std::abs(std::fmod(std::ranges::min(seconds), 86400) - meter.step_seconds) < 30;
  const bool stamps_end = options.stamps == MeterOptions::Stamps::automatic
                              ? starts_a_step_in
                              : options.stamps == MeterOptions::Stamps::end;
  const double factor = factor_to_kw(table, layout, options, meter.step_seconds);
  for (std::size_t i = 0; i < seconds.size(); ++i) {
    const std::size_t row = layout.first_row + i;
    const std::string_view cell = table.text(row, layout.value);
    const double value = table.number(row, layout.value);
    if (value < 0 || value > 1e12)
      table.fail(row, fmt::format("{} cannot be a load; give consumption, not what is left after PV", quote(cell)));
    meter.readings.push_back(
        {60 * std::round(seconds[i] / 60) - (stamps_end ? meter.step_seconds : 0), value * factor});
  }
  check_not_cumulative(table, meter);
  warn_of_spike(table, layout, meter);
  return meter;
}

}  // namespace roofyield
