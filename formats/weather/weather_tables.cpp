#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/weather/weather_formats.hpp"

namespace roofyield {
namespace {

double seconds_of(double year, double month, double day, double hour) {
  if (!(std::abs(year) + std::abs(month) + std::abs(day) < 1e5)) return missing;
  return unix_seconds(static_cast<int>(year), static_cast<int>(month), static_cast<int>(day)) + 3600 * hour;
}

double unless_from(double value, double flag) { return value < flag ? value : missing; }

}  // namespace

void read_epw(const TextTable& table, std::size_t location, Weather& weather) {
  weather.format = "EPW";
  weather.latitude_deg = table.number(location, 6);
  weather.longitude_deg = table.number(location, 7);
  weather.stamp_offset_h = weather.utc_offset_h = table.number(location, 8);
  const auto periods = table.find_row([](std::string_view first) { return same_ignoring_case(first, "DATA PERIODS"); });
  if (!periods) throw DataError("its header has no DATA PERIODS line");
  const double per_hour = table.number(*periods, 2);
  if (!(per_hour >= 1 && per_hour <= 60)) throw DataError("its DATA PERIODS line must give 1 to 60 records an hour");

  double sun_offset_h = -0.5 / per_hour;
  if (table.text(location, 4).starts_with("ECMWF/ERA")) {
    // PVGIS names a time zone in the header and writes UTC all the same.
    weather.format = "EPW from PVGIS";
    weather.stamp_offset_h = 0;
    weather.utc_offset_h = missing;
    sun_offset_h = value_or(table.labelled("Irradiance Time Offset", *periods), -1);
  }
  for (std::size_t row = *periods + 1; row < table.rows().size(); ++row) {
    if (table.rows()[row].cells.size() < 22) table.fail(row, "the record is cut short");
    const auto cell = [&](std::size_t column) { return table.number(row, column); };
    const double end_h = per_hour > 1 && cell(4) > 0 ? cell(3) - 1 + cell(4) / 60 : cell(3);
    weather.records.push_back({.unix_seconds = seconds_of(cell(0) < 100 ? cell(0) + 1900 : cell(0), cell(1), cell(2),
                                                          end_h + sun_offset_h - weather.stamp_offset_h),
                               .ghi = unless_from(cell(13), 9999),
                               .dni = unless_from(cell(14), 9999),
                               .dif = unless_from(cell(15), 9999),
                               .air_c = unless_from(cell(6), 99.9),
                               .wind_m_s = unless_from(cell(21), 999)});
  }
}

void read_sam_csv(const TextTable& table, Weather& weather) {
  weather.format = "SAM CSV";
  const std::size_t header = table.find_header({"year"}).value_or(0);
  const std::size_t labels = table.find_header({"latitude", "lat"}).value_or(header);
  if (labels + 1 >= header)
    throw DataError("a SAM CSV starts with a row of site names, such as Latitude, and a row of their values");
  const auto site = [&](std::initializer_list<std::string_view> names) {
    return table.number(labels + 1, table.find_column(labels, names));
  };
  weather.latitude_deg = site({"latitude", "lat"});
  weather.longitude_deg = site({"longitude", "lon", "long", "lng"});
  weather.stamp_offset_h = site({"time zone", "timezone", "tz"});
  weather.utc_offset_h = value_or(site({"local time zone"}), weather.stamp_offset_h);

  const auto column = [&](std::initializer_list<std::string_view> names) { return table.find_column(header, names); };
  const std::array time{column({"year"}), column({"month", "mo"}), column({"day"}), column({"hour", "hr"}),
                        column({"minute", "min"})};
  const std::array light{column({"ghi", "gh", "global"}), column({"dni", "dn", "beam"}),
                         column({"dhi", "df", "diffuse"})};
  const auto air = column({"temperature", "tdry", "temp", "dry bulb"});
  const auto wind = column({"wind speed", "wspd", "windspeed"});
  if (!time[1] || !time[2] || !time[3]) table.fail(header, "the columns Month, Day and Hour are needed");
  if (!light[0] && !(light[1] && light[2])) table.fail(header, "the columns must include GHI, or DNI and DHI");

  for (std::size_t row = header + 1; row < table.rows().size(); ++row) {
    const auto cell = [&](std::optional<std::size_t> at) {
      const double value = table.number(row, at);
      return value > -999 ? value : missing;
    };
    const double hour = cell(time[3]) + value_or(cell(time[4]), 30) / 60;
    weather.records.push_back(
        {.unix_seconds = seconds_of(cell(time[0]), cell(time[1]), cell(time[2]), hour - weather.stamp_offset_h),
         .ghi = cell(light[0]),
         .dni = cell(light[1]),
         .dif = cell(light[2]),
         .air_c = cell(air),
         .wind_m_s = cell(wind)});
  }
}

}  // namespace roofyield
