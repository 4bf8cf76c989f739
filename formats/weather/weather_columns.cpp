#include "formats/weather/weather_columns.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

/// In lower case, with ASCII letters and digits alone: "W/m^2" gives "wm2".
std::string bare_letters(std::string_view text) {
  std::string letters = lower(text);
  std::erase_if(letters, [](char c) { return !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9'); });
  return letters;
}

std::string without_unit(std::string_view heading) {
  const bool has_unit = heading.ends_with(')') || heading.ends_with(']');
  return bare_letters(has_unit ? heading.substr(0, heading.find_last_of("([")) : heading);
}

struct WeatherUnit {
  std::string_view spellings;  ///< As `bare_letters` gives them, between spaces.
  double scale;
  double zero = 0;
  bool is_energy = false;
};

void set_unit(WeatherColumn& column, const std::function<std::string(std::size_t)>& unit_of,
              std::initializer_list<WeatherUnit> units, std::string_view usual) {
  if (!column.index) return;
  const std::string unit = unit_of(*column.index);
  const std::string letters = bare_letters(unit);
  if (letters.empty()) return;
  for (const WeatherUnit& known : units) {
    if (known.spellings.find(' ' + letters + ' ') == std::string_view::npos) continue;
    column.scale *= known.scale;
    column.zero = known.zero;
    column.is_energy = known.is_energy;
    return;
  }
  throw DataError("column {} is in {}, which is not a supported unit. Give it in {}", *column.index + 1, quote(unit),
                  usual);
}

/// The site's coordinates may have one decimal mark and the records the other, so only its own row can tell whether
/// 1.013 is about one.
void check_decimal_mark(const TextTable& table, std::size_t row, std::size_t column) {
  const std::string_view cell = table.text(row, column);
  if (cell.size() < 5 || parse_cell_number(cell, {false, false})) return;
  DecimalMarks marks{false, false};
  for (const std::string& other : table.rows()[row].cells) marks.learn(other);
  if (marks.point != marks.comma && !parse_cell_number(cell, marks))
    table.fail(row, fmt::format("{} in column {} {}", quote(cell), column + 1, why_no_number(cell)));
}

/// The median. Missing for too few records.
double step_seconds(const std::vector<WeatherRecord>& records) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < records.size(); ++i) {
    if (const double step = records[i].unix_seconds - records[i - 1].unix_seconds; step > 0) steps.push_back(step);
  }
  std::ranges::sort(steps);
  return steps.empty() ? missing : std::round(steps[steps.size() / 2]);
}

}  // namespace

std::optional<std::size_t> find_weather_column(const TextTable& table, std::size_t row, WeatherNames names) {
  if (const auto exact = table.find_column(row, names)) return exact;
  for (const std::string_view name : names) {
    const std::string letters = bare_letters(name);
    for (std::size_t column = 0; column < table.rows()[row].cells.size(); ++column) {
      if (without_unit(table.text(row, column)) == letters) return column;
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> find_weather_row(const TextTable& table, WeatherNames names) {
  for (std::size_t row = 0; row < std::min<std::size_t>(table.rows().size(), 200); ++row) {
    if (find_weather_column(table, row, names)) return row;
  }
  return std::nullopt;
}

std::string_view bracketed_unit(std::string_view text) {
  text = trim(text);
  const std::size_t open = text.find_last_of("([");
  if (open == std::string_view::npos || !(text.ends_with(')') || text.ends_with(']'))) return {};
  text.remove_prefix(open + 1);
  return text.substr(0, text.find_first_of(")]"));
}

double calendar_seconds(double year, double month, double day, double hour) {
  if (!(std::abs(year) + std::abs(month) + std::abs(day) < 1e5)) return missing;
  return unix_seconds(static_cast<int>(year), static_cast<int>(month), static_cast<int>(day)) + 3600 * hour;
}

double WeatherColumn::value(const TextTable& table, std::size_t row) const {
  const double number = table.number(row, index);
  if (exists(number)) check_decimal_mark(table, row, *index);
  return number > -999 && number != 9999 ? (number - zero) * scale : missing;
}

void WeatherColumns::set_units(const std::function<std::string(std::size_t)>& unit_of) {
  // A superscript 2 is lost with the other signs.
  for (WeatherColumn* column : {&ghi, &dni, &dif}) {
    set_unit(*column, unit_of,
             {{" wm2 wm wsqm ", 1},
              {" kwm2 kwm ", 1000},
              {" mjhr mjm2hr mjm2hour mjm2h ", 1e6 / 3600},
              {" kjm2hr kjm2h kjhm2 ", 1e3 / 3600},
              {.spellings = " whm2 whm whrm2 ", .scale = 1, .is_energy = true},
              {.spellings = " kwhm2 kwhm kwhrm2 ", .scale = 1000, .is_energy = true},
              {.spellings = " mjm2 mjm ", .scale = 1e6 / 3600, .is_energy = true},
              {.spellings = " kjm2 kjm ", .scale = 1e3 / 3600, .is_energy = true}},
             "W/m2");
  }
  set_unit(air, unit_of,
           {{" c oc degc degreec degreesc celsius ", 1},
            {" k kelvin ", 1, 273.15},
            {" f degf degreesf fahrenheit ", 5.0 / 9, 32}},
           "C");
  set_unit(
      wind, unit_of,
      {{" ms ms1 msec mps ", 1}, {" kmh kmhr kph ", 1 / 3.6}, {" mph ", 0.44704}, {" kn kt kts knots ", 1852.0 / 3600}},
      "m/s");
}

WeatherRecord WeatherColumns::record(const TextTable& table, std::size_t row, double unix_seconds) const {
  return {.unix_seconds = unix_seconds,
          .ghi = ghi.value(table, row),
          .dni = dni.value(table, row),
          .dif = dif.value(table, row),
          .air_c = air.value(table, row),
          .wind_m_s = wind.value(table, row)};
}

void WeatherColumns::scale_to_step(std::vector<WeatherRecord>& records) const {
  if (!ghi.is_energy && !dni.is_energy && !dif.is_energy) return;
  const double per_hour = 3600 / step_seconds(records);
  if (!(per_hour > 1)) return;
  std::vector<WeatherRecord> scaled = records;
  std::size_t too_bright = 0;
  for (WeatherRecord& record : scaled) {
    if (ghi.is_energy) record.ghi *= per_hour;
    if (dni.is_energy) record.dni *= per_hour;
    if (dif.is_energy) record.dif *= per_hour;
    constexpr double above_the_air_w_m2 = 1410;
    if (record.ghi > above_the_air_w_m2 || record.dni > above_the_air_w_m2) ++too_bright;
  }
  // Some files write Wh/m2 for the rate, at any step. Scaled, those would often outshine the sun.
  if (200 * too_bright < records.size()) records = std::move(scaled);
}

WeatherColumns named_weather_columns(const TextTable& table, std::size_t header) {
  const auto column = [&](WeatherNames names) { return WeatherColumn{find_weather_column(table, header, names)}; };
  return {.ghi = column({"ghi", "gh", "global", "global horizontal", "global horizontal irradiance"}),
          .dni = column(
              {"dni", "dn", "beam", "direct normal", "direct normal irradiance", "direct (beam) normal irradiance"}),
          .dif = column({"dhi", "df", "diffuse", "diffuse horizontal", "diffuse horizontal irradiance"}),
          // SAM accepts the misspelling too.
          .air = column({"temperature", "tdry", "temp", "dry bulb", "dry bulb temp", "dry bulb temperature", "ambient",
                         "ambient temp", "tamb", "air temperature", "air temerature"}),
          .wind = column({"wind speed", "wspd", "windspeed", "ws", "windvel"})};
}

}  // namespace roofyield
