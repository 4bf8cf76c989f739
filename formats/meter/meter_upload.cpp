#include <algorithm>

#include "core/calendar.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_file.hpp"
#include "formats/meter/meter_formats.hpp"

namespace roofyield {
namespace {

constexpr std::size_t most_upload_columns = 2000;
constexpr std::size_t most_upload_cells = 10'000'000;
constexpr double most_upload_years = 30;

/// In a plain year of hours under one row of headings: the last of two columns, or of more the only one that is headed
/// load or consumption. It counts from 1, and is 0 for any other table.
std::size_t column_of_plain_year(const TextTable& table) {
  if (table.rows().size() != hours_per_year + 1 && table.rows().size() != hours_per_year + 25) return 0;
  const std::vector<std::string>& headings = table.rows()[0].cells;
  if (headings.size() <= 2) return headings.size();
  const auto is_load = [](const std::string& heading) {
    const auto has = [&](const char* part) { return lower(heading).find(part) != std::string::npos; };
    return (has("load") || has("consum")) && !has("self");
  };
  if (std::ranges::count_if(headings, is_load) != 1) return 0;
  return std::ranges::find_if(headings, is_load) - headings.begin() + 1;
}

MeterReadings read_uploaded_table(const TextTable& table, MeterOptions options) {
  for (const TextTable::Row& row : table.rows()) {
    if (row.cells.size() > most_upload_columns || row.cells.size() * table.rows().size() > most_upload_cells)
      throw DataError("{} is over the limit of {} columns or {} cells", table.name(), grouped(most_upload_columns),
                      grouped(most_upload_cells));
  }
  if (is_nem12(table)) return read_nem12(table, options);
  try {
    return read_meter_table(table, options);
  } catch (const DataError&) {
    if (!options.column.empty() || column_of_plain_year(table) == 0) throw;
  }
  options.column = std::to_string(column_of_plain_year(table));
  MeterReadings meter = read_meter_table(table, options);
  warn(fmt::format("{}: {} is taken as the load; set load.column to choose another", meter.name, meter.source));
  return meter;
}

}  // namespace

MeterReadings read_meter_upload(std::string_view bytes, const MeterOptions& options) {
  const TextSource source{.path = "", .name = "The file", .text = bytes, .may_be_legacy = true};
  MeterReadings meter = is_green_button(head_of(source)) ? read_green_button(source, options)
                                                         : read_uploaded_table(TextTable(source), options);
  double seconds = 0;
  for (const MeterReadings::Reading& reading : meter.readings) seconds += reading.length_seconds;
  if (seconds > most_upload_years * hours_per_year * 3600)
    throw DataError("{} is over the limit of {} years of readings", meter.name, most_upload_years);
  return meter;
}

}  // namespace roofyield
