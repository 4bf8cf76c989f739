#include "formats/weather/weather_file.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/weather/weather_clock.hpp"
#include "formats/weather/weather_columns.hpp"
#include "formats/weather/weather_formats.hpp"
#include "formats/weather/weather_gaps.hpp"
#include "geo/zip_entries.hpp"

namespace roofyield {
namespace {

using WeatherReader = void (*)(const TextTable&, Weather&);

/// Null for a table in no known format.
WeatherReader reader_of(const TextTable& table) {
  const auto has_line = [&](const char* start) {
    return table.find_row([&](std::string_view first) { return lower(first).starts_with(start); }).has_value();
  };
  if (table.find_header({"location"}) && has_line("data periods")) return read_epw;
  if (has_line("latitude (decimal")) return read_pvgis_csv;
  if (has_line("-begin header") || table.find_header({"ALLSKY_SFC_SW_DWN"})) return read_nasa_power;
  const auto dates = find_weather_row(table, {"date"});
  if (dates && *dates > 0 && find_weather_column(table, *dates, {"time"}) &&
      named_weather_columns(table, *dates).has_irradiance())
    return read_tmy3;
  const auto hours = find_weather_row(table, {"hour", "hr"});
  const auto site = find_weather_row(table, {"latitude", "lat"});
  return hours && site && *site < *hours ? read_sam_csv : nullptr;
}

bool starts_like_weather(TextSource source) {
  if (lower(source.name).ends_with(".epw")) return true;
  source.may_be_legacy = true;
  try {
    const std::string head = head_of(source);
    const bool is_binary = std::ranges::count(head, '\0') > std::ssize(head) / 100;
    if (is_binary) return false;
    const auto has = [&](const char* words) { return head.find(words) != std::string::npos; };
    if (starts_like_json(source))
      return !has("\"Feature") &&
             (has("\"meteo_data\"") || has("\"tmy_hourly\"") || (has("\"inputs\"") && has("\"hourly\"")));
    return reader_of(whole_lines_of(head, source.name)) != nullptr;
  } catch (const DataError&) {
    // Whatever reads the file as something else will say what is wrong with it.
    return false;
  }
}

std::vector<std::string> weather_entries(const std::string& zip) {
  std::vector<std::string> entries = zip_entries(zip);
  std::erase_if(entries,
                [&](const std::string& entry) { return !starts_like_weather(text_source(path_in_zip(zip, entry))); });
  return entries;
}

/// A file, what a .gz holds, a workbook's sheet, or the one weather file in a zip.
TextSource weather_source(const std::string& path) {
  if (!is_zip_file(path)) return table_source(path);
  const std::vector<std::string> entries = weather_entries(path);
  if (entries.empty()) throw DataError("{} holds no weather file in a supported format", path);
  if (entries.size() > 1) {
    throw DataError("{} holds {}. Unpack it, or name one as {}", path, counted(std::ssize(entries), "weather file"),
                    path_in_zip(path, entries.front()));
  }
  TextSource source = text_source(path_in_zip(path, entries.front()));
  source.name = path;
  return source;
}

void read_any(TextSource source, Weather& weather) {
  source.may_be_legacy = true;
  // A pipe can be read only once.
  const std::string text = read_text_file(source, TextTable::largest_file);
  source = {.path = "", .name = source.name, .text = text, .is_sheet = source.is_sheet};
  if (starts_like_json(source)) return read_pvgis_json(text, weather);
  const TextTable table(source);
  if (const WeatherReader read = reader_of(table)) return read(table, weather);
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

bool is_weather_file(const std::string& path) {
  std::error_code ignored;
  // Looking at the start of a pipe would use it up.
  if (std::filesystem::is_other(path, ignored) || kind_of(path) != PathKind::file) return false;
  try {
    return is_zip_file(path) ? !weather_entries(path).empty() : starts_like_weather(table_source(path));
  } catch (const DataError&) {
    return false;
  }
}

}  // namespace roofyield
