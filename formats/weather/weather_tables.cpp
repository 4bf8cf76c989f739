#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/timestamps.hpp"
#include "formats/weather/weather_clock.hpp"
#include "formats/weather/weather_columns.hpp"
#include "formats/weather/weather_formats.hpp"

namespace roofyield {
namespace {

double unless_from(double value, double flag) { return value < flag && value > -999 ? value : missing; }

/// PVGIS names a time zone, and writes some files in it and some in UTC. The irradiance offset that it states does
/// not always hold either.
void settle_pvgis_clock(Weather& weather, double sun_offset_h, double middle_offset_h) {
  const double zone_h = weather.utc_offset_h;
  const double to_middle_h = middle_offset_h - sun_offset_h;
  std::vector<WeatherClock> clocks{{0}, {0, to_middle_h}};
  if (std::abs(zone_h) <= 14) clocks.insert(clocks.begin() + 1, {{zone_h}, {zone_h, to_middle_h}});
  settle_clock(weather, clocks);
  if (weather.stamp_offset_h == 0) weather.utc_offset_h = missing;
}

/// NSRDB gives units among the site's fields, under names such as "Wind Speed Units".
std::string_view unit_among_site_fields(const TextTable& table, std::size_t labels, std::string_view heading,
                                        const WeatherColumns& columns, std::size_t column) {
  std::string usual_name = "ghi";
  if (column == columns.dni.index) usual_name = "dni";
  if (column == columns.dif.index) usual_name = "dhi";
  if (column == columns.air.index) usual_name = "temperature";
  if (column == columns.wind.index) usual_name = "wind speed";
  for (const std::string& name : {std::string(heading), usual_name}) {
    if (const auto field = find_weather_column(table, labels, {name + " units", name + " unit"}))
      return table.text(labels + 1, *field);
  }
  return {};
}

}  // namespace

void read_epw(const TextTable& table, Weather& weather) {
  const std::size_t location = table.find_header({"location"}).value_or(0);
  weather.format = "EPW";
  weather.latitude_deg = table.number(location, 6);
  weather.longitude_deg = table.number(location, 7);
  weather.stamp_offset_h = weather.utc_offset_h = table.number(location, 8);
  const auto periods = table.find_row([](std::string_view first) { return same_ignoring_case(first, "DATA PERIODS"); });
  if (!periods) throw DataError("its header has no DATA PERIODS line");
  const double per_hour = table.number(*periods, 2);
  if (!(per_hour >= 1 && per_hour <= 60)) throw DataError("its DATA PERIODS line must give 1 to 60 records an hour");

  double sun_offset_h = -0.5 / per_hour;
  const bool is_from_pvgis = upper(table.text(location, 4)).starts_with("ECMWF/ERA");
  if (is_from_pvgis) {
    weather.format = "EPW from PVGIS";
    weather.stamp_offset_h = 0;
    sun_offset_h = value_or(table.labelled("Irradiance Time Offset", *periods), -1);
  }
  for (std::size_t row = *periods + 1; row < table.rows().size(); ++row) {
    if (table.rows()[row].cells.size() < 22) table.fail(row, "the record is cut short");
    const auto cell = [&](std::size_t column) { return table.number(row, column); };
    const double end_h = per_hour > 1 && cell(4) > 0 ? cell(3) - 1 + cell(4) / 60 : cell(3);
    weather.records.push_back({.unix_seconds = calendar_seconds(cell(0) < 100 ? cell(0) + 1900 : cell(0), cell(1),
                                                                cell(2), end_h + sun_offset_h - weather.stamp_offset_h),
                               .ghi = unless_from(cell(13), 9999),
                               .dni = unless_from(cell(14), 9999),
                               .dif = unless_from(cell(15), 9999),
                               .air_c = unless_from(cell(6), 99.9),
                               .wind_m_s = unless_from(cell(21), 999)});
  }
  if (is_from_pvgis) settle_pvgis_clock(weather, sun_offset_h, -0.5 / per_hour);
}

void read_tmy3(const TextTable& table, Weather& weather) {
  weather.format = "TMY3";
  const std::size_t header = find_weather_row(table, {"date"}).value();
  if (table.rows()[header - 1].cells.size() < 6)
    table.fail(header - 1, "a TMY3 file starts with its station, name, state, time zone, latitude and longitude");
  weather.stamp_offset_h = weather.utc_offset_h = table.number(header - 1, 3);
  weather.latitude_deg = table.number(header - 1, 4);
  weather.longitude_deg = table.number(header - 1, 5);
  WeatherColumns columns = named_weather_columns(table, header);
  columns.set_units([&](std::size_t at) { return std::string(bracketed_unit(table.text(header, at))); });

  const std::size_t date = find_weather_column(table, header, {"date"}).value();
  const std::size_t time = find_weather_column(table, header, {"time"}).value();
  std::vector<Stamp> stamps;
  for (std::size_t row = header + 1; row < table.rows().size(); ++row) {
    const std::string text = fmt::format("{} {}", table.text(row, date), table.text(row, time));
    auto stamp = parse_stamp(text);
    if (!stamp || !stamp->has_time) table.fail(row, quote(text) + " is not a date and a time");
    // A spreadsheet turns 24:00 into 00:00 and leaves the date.
    if (stamp->hour == 0 && !stamps.empty() && table.text(row, date) == table.text(row - 1, date)) stamp->hour = 24;
    stamps.push_back(*stamp);
  }
  const DateOrder order = date_order_of(stamps).value_or(DateOrder::month_first);
  const double to_middle_h = !stamps.empty() && stamps.front().hour == 0 ? 0.5 : -0.5;
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    const double seconds = stamps[i].seconds(order) + 3600 * (to_middle_h - weather.stamp_offset_h);
    weather.records.push_back(columns.record(table, header + 1 + i, seconds));
  }
  columns.scale_to_step(weather.records);
}

void read_sam_csv(const TextTable& table, Weather& weather) {
  weather.format = "SAM CSV";
  const std::size_t header = find_weather_row(table, {"hour", "hr"}).value_or(0);
  const std::size_t labels = find_weather_row(table, {"latitude", "lat"}).value_or(header);
  if (labels + 1 >= header) {
    throw DataError(
        "a SAM CSV starts with a row of site names, such as Latitude, a row of their values, and a row of "
        "column names with Month, Day and Hour");
  }
  const auto site = [&](WeatherNames names) {
    return table.number(labels + 1, find_weather_column(table, labels, names));
  };
  weather.latitude_deg = site({"latitude", "lat"});
  weather.longitude_deg = site({"longitude", "lon", "long", "lng"});
  const double zone_h = site({"time zone", "timezone", "tz"});
  weather.utc_offset_h = value_or(site({"local time zone"}), zone_h);
  weather.stamp_offset_h = value_or(zone_h, weather.utc_offset_h);

  const auto column = [&](WeatherNames names) { return find_weather_column(table, header, names); };
  const auto year = column({"year", "yr"}), month = column({"month", "mo"}), day = column({"day"});
  const auto hour = column({"hour", "hr"});
  const WeatherColumn minute{column({"minute", "min"})};
  if (!month || !day) table.fail(header, "the columns Month, Day and Hour are needed");
  WeatherColumns columns = named_weather_columns(table, header);
  if (!columns.has_irradiance()) {
    const bool has_poa = column({"poa", "pa", "plane", "plane of array", "plane of array irradiance"}).has_value();
    table.fail(header, fmt::format("the columns must include GHI, or DNI and DHI{}",
                                   has_poa ? ". Plane-of-array (POA) irradiance cannot be used, because the file does "
                                             "not give the plane's tilt and azimuth"
                                           : ""));
  }
  const bool has_units =
      header + 1 < table.rows().size() && !exists(table.try_number(header + 1, *hour).value_or(missing));
  columns.set_units([&](std::size_t at) {
    std::string_view unit = has_units ? table.text(header + 1, at) : "";
    if (unit.empty()) unit = bracketed_unit(table.text(header, at));
    if (unit.empty()) unit = unit_among_site_fields(table, labels, table.text(header, at), columns, at);
    return std::string(unit);
  });

  constexpr double any_common_year = 2001;
  const double only_year = year ? missing : value_or(site({"year"}), any_common_year);
  double lowest_hour = 24;
  double highest_hour = 0;
  for (std::size_t row = header + (has_units ? 2 : 1); row < table.rows().size(); ++row) {
    const double whole_hour = table.number(row, hour);
    lowest_hour = std::min(lowest_hour, whole_hour);
    highest_hour = std::max(highest_hour, whole_hour);
    const double utc_hour = whole_hour + value_or(minute.value(table, row), 30) / 60 - weather.stamp_offset_h;
    const double seconds = calendar_seconds(year ? table.number(row, year) : only_year, table.number(row, month),
                                            table.number(row, day), utc_hour);
    weather.records.push_back(columns.record(table, row, seconds));
  }
  columns.scale_to_step(weather.records);

  const double offset_h = weather.stamp_offset_h;
  if (!(std::abs(offset_h) <= 14)) return;
  if (!exists(zone_h)) settle_clock(weather, {{offset_h}, {0}});
  // Hours from 1 to 24 may count the hours of the day, or be those at which the records end.
  if (lowest_hour == 1 && highest_hour == 24)
    settle_clock(weather, {{weather.stamp_offset_h}, {weather.stamp_offset_h, -1}, {weather.stamp_offset_h, -0.5}});
}

}  // namespace roofyield
