#include "services/meter_readings.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

struct Layout {
  std::size_t first_row = 0;
  std::optional<std::size_t> date{}, time{};
  std::size_t value = 0;
  std::string heading{};
};

bool is_time_of_day(std::string_view text) {
  return text.find(':') <= 2 && parse_stamp("2018-01-01 " + std::string(text)).has_value();
}

bool holds_number(const TextTable& table, std::size_t row, std::size_t column) {
  return exists(table.try_number(row, column).value_or(missing));
}

/// The first row with a date and something after it, or else the first that starts with a number.
Layout find_first_row(const TextTable& table) {
  const std::size_t rows = std::min<std::size_t>(table.rows().size(), 200);
  const auto has_date = [&](std::size_t row, std::size_t column) {
    return row < rows && parse_stamp(table.text(row, column)).has_value();
  };
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < std::min<std::size_t>(table.rows()[row].cells.size(), 20); ++column) {
      if (!has_date(row, column) || !has_date(row + 1, column)) continue;
      Layout layout{row, column};
      if (is_time_of_day(table.text(row + 1, column + 1))) layout.time = column + 1;
      return layout;
    }
  }
  for (std::size_t row = 0; row < rows; ++row) {
    if (holds_number(table, row, 0)) return {row};
  }
  throw DataError("{} has no readings: each row needs a date and time, then a number", table.name());
}

/// Units come out as one word, however they are spelled: "kW h" and "Kilowatt-hours" are kwh.
std::vector<std::string> words_of(std::string_view heading) {
  static const std::map<std::string, std::string> short_forms{
      {"kilowatt", "kw"}, {"kilowatts", "kw"}, {"megawatt", "mw"}, {"megawatts", "mw"}, {"watt", "w"},
      {"watts", "w"},     {"hour", "h"},       {"hours", "h"},     {"hr", "h"},         {"hrs", "h"}};
  std::string text = lower(heading);
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalpha(c) == 0; }, ' ');
  std::vector<std::string> words;
  for (std::string& word : split(text, ' ')) {
    if (word.empty()) continue;
    if (short_forms.contains(word)) word = short_forms.at(word);
    const std::string joined = words.empty() ? "" : words.back() + word;
    if (std::ranges::count(std::array{"kw", "mw", "wh", "kwh", "mwh"}, joined) > 0) {
      words.back() = joined;
    } else {
      words.push_back(word);
    }
  }
  return words;
}

bool has_word(std::string_view heading, std::initializer_list<std::string_view> wanted) {
  return std::ranges::any_of(words_of(heading),
                             [&](const std::string& word) { return std::ranges::count(wanted, word) > 0; });
}

void choose_value_column(const TextTable& table, const MeterOptions& options, Layout& layout) {
  const auto heading = [&](std::size_t column) {
    return std::string(layout.first_row > 0 ? table.text(layout.first_row - 1, column) : "");
  };
  std::vector<std::size_t> numeric;
  std::vector<std::size_t> likely;
  std::vector<std::string> headings;
  for (std::size_t column = 0; column < std::max<std::size_t>(table.rows()[layout.first_row].cells.size(), 2);
       ++column) {
    bool any = false;
    for (std::size_t row = layout.first_row; row < table.rows().size() && !any; ++row)
      any = holds_number(table, row, column);
    if (!any || column == layout.date || column == layout.time) continue;
    numeric.push_back(column);
    headings.push_back(heading(column).empty() ? std::to_string(column + 1) : heading(column));
    if (options.column.empty()
            ? has_word(heading(column), {"kwh", "kw", "wh", "load", "consumption", "usage", "demand"})
            : same_ignoring_case(options.column, headings.back())) {
      likely.push_back(column);
    }
  }
  if (numeric.empty()) table.fail(layout.first_row, "no column holds numbers");
  if (numeric.size() == 1 && options.column.empty()) likely = numeric;
  if (likely.size() != 1)
    throw DataError("{}: say which column is the load with --set load.column=NAME, of: {}", table.name(),
                    join(headings));
  layout.value = likely[0];
  layout.heading = heading(layout.value);
}

/// What turns a cell into kW.
double factor_to_kw(const TextTable& table, const Layout& layout, const MeterOptions& options, double step_seconds) {
  const double per_hour = 3600 / step_seconds;
  if (options.unit != MeterOptions::Unit::automatic) return options.unit == MeterOptions::Unit::kw ? 1 : per_hour;
  for (const auto& [unit, factor] : {std::pair("kwh", per_hour),
                                     {"kw", 1},
                                     {"wh", per_hour / 1e3},
                                     {"w", 1e-3},
                                     {"mwh", per_hour * 1e3},
                                     {"mw", 1e3}}) {
    if (has_word(layout.heading, {unit})) return factor;
  }
  if (per_hour == 1) return 1;
  throw DataError("{}: nothing says whether its values are kW or kWh; give --set load.unit=kwh or kw", table.name());
}

std::vector<double> stamp_seconds(const TextTable& table, const Layout& layout, const MeterOptions& options) {
  std::vector<Stamp> stamps;
  for (std::size_t row = layout.first_row; row < table.rows().size(); ++row) {
    std::string text(table.text(row, layout.date.value_or(0)));
    auto stamp = parse_stamp(text);
    if (stamp && layout.time && stamp->hour == 0) {
      const auto clock = parse_stamp("2018-01-01 " + (text = table.text(row, *layout.time)));
      clock ? void(stamp->hour = clock->hour) : stamp.reset();
    }
    if (!stamp && row + 1 == table.rows().size() && has_word(text, {"total", "sum"})) break;
    if (!stamp) table.fail(row, fmt::format("{} is not a date and time", quote(text)));
    stamps.push_back(*stamp);
  }
  if (stamps[0].is_utc) warn(fmt::format("{}: its times are UTC, and are taken as the site's clock", table.name()));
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
  return seconds;
}

double usual_step(const TextTable& table, std::vector<double> seconds) {
  std::ranges::sort(seconds);
  std::map<double, int> counts;
  for (std::size_t i = 1; i < seconds.size(); ++i) counts[60 * std::round((seconds[i] - seconds[i - 1]) / 60)] += 1;
  counts.erase(0);
  const double step =
      counts.empty() ? 0 : std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
  if (step == 0 || std::fmod(3600, step) != 0) {
    throw DataError("{}: its readings are {:.0f} minutes apart; they must divide the hour, such as 15, 30 or 60",
                    table.name(), step / 60);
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
  Layout layout = find_first_row(table);
  choose_value_column(table, options, layout);
  const std::vector<double> seconds = layout.date ? stamp_seconds(table, layout, options)
                                                  : implied_seconds(table, table.rows().size() - layout.first_row);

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
  return meter;
}

}  // namespace roofyield
