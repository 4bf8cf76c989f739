#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/weather/weather_clock.hpp"
#include "formats/weather/weather_columns.hpp"
#include "formats/weather/weather_formats.hpp"

namespace roofyield {
namespace {

/// The lines above the table are prose, which a spreadsheet may have cut into cells.
std::vector<std::string> words_above(const TextTable& table, std::size_t header) {
  std::string prose;
  for (std::size_t row = 0; row < header; ++row) prose += join(table.rows()[row].cells, " ") + ' ';
  std::ranges::replace_if(
      prose, [](char c) { return c == ':' || c == '\t' || c == ';'; }, ' ');
  std::vector<std::string> words = split(lower(prose), ' ');
  std::erase(words, "");
  return words;
}

double number_after(const std::vector<std::string>& words, std::string_view word) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i - 1] != word) continue;
    if (const auto number = parse_cell_number(words[i], {true, true})) return *number;
  }
  return missing;
}

std::string unit_above(const TextTable& table, std::size_t header, std::size_t column) {
  for (std::size_t row = 0; row < header; ++row) {
    const std::string line = join(table.rows()[row].cells, " ");
    if (same_ignoring_case(line.substr(0, line.find_first_of(" \t")), table.text(header, column)))
      return std::string(bracketed_unit(line));
  }
  return "";
}

/// Wind at another height is moved to 10 m by the one-seventh power law.
WeatherColumn power_wind_column(const TextTable& table, std::size_t header) {
  for (const int height_m : {10, 2, 50}) {
    if (const auto column = table.find_column(header, {fmt::format("WS{}M", height_m)}))
      return {column, std::pow(10.0 / height_m, 1.0 / 7)};
  }
  return {};
}

}  // namespace

void read_nasa_power(const TextTable& table, Weather& weather) {
  weather.format = "NASA POWER";
  const auto header = table.find_header({"hr"});
  if (!header) throw DataError("it is from NASA POWER and has no HR column. Download hourly data for a single point");
  const std::vector<std::string> words = words_above(table, *header);
  weather.latitude_deg = number_after(words, "latitude");
  weather.longitude_deg = number_after(words, "longitude");

  const auto column = [&](std::string_view name) { return table.find_column(*header, {name}); };
  WeatherColumns columns{.ghi = {column("ALLSKY_SFC_SW_DWN")},
                         .dni = {column("ALLSKY_SFC_SW_DNI")},
                         .dif = {column("ALLSKY_SFC_SW_DIFF")},
                         .air = {column("T2M")},
                         .wind = power_wind_column(table, *header)};
  if (!columns.has_irradiance()) table.fail(*header, "the columns must include ALLSKY_SFC_SW_DWN, which is GHI");
  columns.set_units([&](std::size_t at) { return unit_above(table, *header, at); });
  const auto year = column("YEAR"), month = column("MO"), day = column("DY"), hour = column("HR");
  if (!year || !month || !day) table.fail(*header, "the columns YEAR, MO, DY and HR are needed");

  for (std::size_t row = *header + 1; row < table.rows().size(); ++row) {
    const double seconds = calendar_seconds(table.number(row, year), table.number(row, month), table.number(row, day),
                                            table.number(row, hour) + 0.5);
    weather.records.push_back(columns.record(table, row, seconds));
  }

  if (std::ranges::count(words, "utc") > 0 || !(std::abs(weather.longitude_deg) <= 360)) return;
  // Local solar time is taken in whole hours, unless the irradiance fits the site's own meridian better.
  const double solar_offset_h = std::remainder(weather.longitude_deg, 360) / 15;
  std::vector<WeatherClock> clocks{{std::round(solar_offset_h)}, {solar_offset_h}};
  if (std::ranges::count(words, "lst") == 0) clocks.push_back({0});
  settle_clock(weather, clocks);
}

}  // namespace roofyield
