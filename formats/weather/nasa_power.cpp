#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/weather/weather_clock.hpp"
#include "formats/weather/weather_columns.hpp"
#include "formats/weather/weather_formats.hpp"

namespace roofyield {
namespace {

/// The lines above the table, which are prose that a spreadsheet may have cut into cells.
class PowerHeader {
 public:
  PowerHeader(const TextTable& table, std::size_t end) {
    for (std::size_t row = 0; row < end; ++row) {
      std::string line = join(table.rows()[row].cells, " ");
      lines_.push_back(line);
      std::ranges::replace_if(
          line, [](char c) { return c == ':' || c == '\t' || c == ';'; }, ' ');
      for (const std::string& word : split(lower(line), ' ')) {
        if (!word.empty()) words_.push_back(word);
      }
    }
  }

  bool has(std::string_view word) const { return std::ranges::count(words_, word) > 0; }

  double number_after(std::string_view word) const {
    for (std::size_t i = 1; i < words_.size(); ++i) {
      if (words_[i - 1] != word) continue;
      if (const auto number = parse_cell_number(words_[i], {true, true})) return *number;
    }
    return missing;
  }

  std::string unit_of(std::string_view parameter) const {
    for (const std::string& line : lines_) {
      if (same_ignoring_case(line.substr(0, line.find_first_of(" \t")), parameter))
        return std::string(bracketed_unit(line));
    }
    return "";
  }

 private:
  std::vector<std::string> lines_;
  std::vector<std::string> words_;
};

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
  const PowerHeader above(table, *header);
  weather.latitude_deg = above.number_after("latitude");
  weather.longitude_deg = above.number_after("longitude");

  const auto column = [&](std::string_view name) { return table.find_column(*header, {name}); };
  WeatherColumns columns{.ghi = {column("ALLSKY_SFC_SW_DWN")},
                         .dni = {column("ALLSKY_SFC_SW_DNI")},
                         .dif = {column("ALLSKY_SFC_SW_DIFF")},
                         .air = {column("T2M")},
                         .wind = power_wind_column(table, *header)};
  if (!columns.has_irradiance()) table.fail(*header, "the columns must include ALLSKY_SFC_SW_DWN, which is GHI");
  columns.set_units([&](std::size_t at) { return above.unit_of(table.text(*header, at)); });
  const auto year = column("YEAR"), month = column("MO"), day = column("DY"), hour = column("HR");
  if (!year || !month || !day) table.fail(*header, "the columns YEAR, MO, DY and HR are needed");

  for (std::size_t row = *header + 1; row < table.rows().size(); ++row) {
    const double seconds = calendar_seconds(table.number(row, year), table.number(row, month), table.number(row, day),
                                            table.number(row, hour) + 0.5);
    weather.records.push_back(columns.record(table, row, seconds));
  }

  if (above.has("utc") || !(std::abs(weather.longitude_deg) <= 360)) return;
  // Local solar time is taken in whole hours, unless the irradiance fits the site's own meridian better.
  const double solar_offset_h = std::remainder(weather.longitude_deg, 360) / 15;
  std::vector<WeatherClock> clocks{{std::round(solar_offset_h)}, {solar_offset_h}};
  if (!above.has("lst")) clocks.push_back({0});
  settle_clock(weather, clocks);
}

}  // namespace roofyield
