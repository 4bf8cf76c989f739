#include "formats/weather/weather_source.hpp"

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/weather/weather_columns.hpp"
#include "formats/weather/weather_file.hpp"
#include "geo/gdal_support.hpp"
#include "geo/zip_entries.hpp"

namespace roofyield {
namespace {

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
    return weather_layout(whole_lines_of(head, source.name)) != WeatherLayout::unknown;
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

}  // namespace

WeatherLayout weather_layout(const TextTable& table) {
  const auto has_line = [&](const char* start) {
    return table.find_row([&](std::string_view first) { return lower(first).starts_with(start); }).has_value();
  };
  if (table.find_header({"location"}) && has_line("data periods")) return WeatherLayout::epw;
  if (has_line("latitude (decimal")) return WeatherLayout::pvgis;
  if (has_line("-begin header") || table.find_header({"ALLSKY_SFC_SW_DWN"})) return WeatherLayout::nasa_power;
  const auto dates = find_weather_row(table, {"date"});
  if (dates && *dates > 0 && find_weather_column(table, *dates, {"time"}) &&
      named_weather_columns(table, *dates).has_irradiance())
    return WeatherLayout::tmy3;
  const auto hours = find_weather_row(table, {"hour", "hr"});
  const auto site = find_weather_row(table, {"latitude", "lat"});
  return hours && site && *site < *hours ? WeatherLayout::sam : WeatherLayout::unknown;
}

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
