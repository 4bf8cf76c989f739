#include "formats/weather/weather_file.hpp"

#include <cmath>

#include "core/error.hpp"
#include "formats/weather/weather_clock.hpp"
#include "formats/weather/weather_formats.hpp"
#include "formats/weather/weather_gaps.hpp"
#include "formats/weather/weather_source.hpp"

namespace roofyield {
namespace {

void read_any(TextSource source, Weather& weather) {
  source.may_be_legacy = true;
  // A pipe can be read only once.
  const std::string text = read_text_file(source, TextTable::largest_file);
  source = {.path = "", .name = source.name, .text = text, .is_sheet = source.is_sheet};
  if (starts_like_json(source)) return read_pvgis_json(text, weather);
  const TextTable table(source);
  switch (weather_layout(table)) {
    case WeatherLayout::epw: return read_epw(table, weather);
    case WeatherLayout::tmy3: return read_tmy3(table, weather);
    case WeatherLayout::nasa_power: return read_nasa_power(table, weather);
    case WeatherLayout::pvgis: return read_pvgis_csv(table, weather);
    case WeatherLayout::sam: return read_sam_csv(table, weather);
    case WeatherLayout::unknown: break;
  }
  // The reader of the format that it is most like says what it lacks.
  if (table.find_header({"year"})) return read_sam_csv(table, weather);
  if (table.find_header({"location"}) == 0U) return read_epw(table, weather);
  throw DataError(
      "it is not a weather file in a supported format: EPW, TMY3, SAM, NSRDB or NASA POWER CSV, or PVGIS CSV or JSON");
}

Weather read_weather(const TextSource& source) {
  const std::string& name = source.name;
  Weather weather{name, ""};
  try {
    read_any(source, weather);
    if (!(std::abs(weather.latitude_deg) <= 90 && std::abs(weather.longitude_deg) <= 360)) {
      throw DataError("its header gives no valid latitude and longitude");
    }
    if (!(std::abs(weather.stamp_offset_h) <= 14) || std::abs(weather.utc_offset_h) > 14)
      throw DataError("its header gives no time zone from -14 to 14 hours from UTC");
    for (const WeatherRecord& record : weather.records) {
      const char* fault = !(std::abs(record.unix_seconds) < 3e11) ? "an invalid date or time"
                          : std::abs(record.air_c) > 90           ? "a temperature that is not in Celsius"
                          : std::abs(record.wind_m_s) > 150       ? "a wind speed that is not in m/s"
                                                                  : nullptr;
      if (fault != nullptr) throw DataError("record {} has {}", &record - weather.records.data() + 1, fault);
    }
  } catch (const DataError& error) {
    const bool named = std::string_view(error.what()).find(name) != std::string_view::npos;
    throw DataError("{}{}", named ? "" : name + ": ", error.what());
  }
  mark_hidden_gaps(weather);
  fill_short_gaps(weather);
  check_clock(weather);
  return weather;
}

}  // namespace

Weather parse_weather(std::string_view text, const std::string& name) {
  return read_weather({.path = "", .name = name, .text = text});
}

Weather read_weather_file(const std::string& path) { return read_weather(weather_source(path)); }

}  // namespace roofyield
