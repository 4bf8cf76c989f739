#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "energy/climate/weather.hpp"
#include "vector/csv/text_table.hpp"

namespace roofyield {

using WeatherNames = std::initializer_list<std::string_view>;

/// Where a row has one of the names, whatever its case, with _ or - for a space, and with or without a unit in
/// brackets.
std::optional<std::size_t> find_weather_column(const TextTable& table, std::size_t row, WeatherNames names);
/// The first row near the top that has one of the names.
std::optional<std::size_t> find_weather_row(const TextTable& table, WeatherNames names);
/// What the brackets at the end of the text hold; empty without any.
std::string_view bracketed_unit(std::string_view text);

/// `hour` may be 24 or more. Missing for a date that does not exist.
double calendar_seconds(double year, double month, double day, double hour);

/// A column, and how its values become W/m2, degrees Celsius or m/s.
struct WeatherColumn {
  std::optional<std::size_t> index;
  double scale = 1;
  double zero = 0;
  bool is_energy = false;  ///< Its unit is one such as Wh/m2, and `scale` is that for records of an hour.

  /// Missing for the flags that stand for no value: -999 and below, and 9999.
  double value(const TextTable& table, std::size_t row) const;
};

struct WeatherColumns {
  WeatherColumn ghi, dni, dif, air, wind;

  bool has_irradiance() const { return ghi.index || (dni.index && dif.index); }
  /// Throws a DataError for a unit that is not known. An empty one changes nothing.
  void set_units(const std::function<std::string(std::size_t column)>& unit_of);
  WeatherRecord record(const TextTable& table, std::size_t row, double unix_seconds) const;
  /// Turns the energy of records that are shorter than an hour into mean irradiance.
  void scale_to_step(std::vector<WeatherRecord>& records) const;
};

/// By the names that SAM and TMY3 use.
WeatherColumns named_weather_columns(const TextTable& table, std::size_t header);

}  // namespace roofyield
