#pragma once

#include <string>

#include "finance/load.hpp"
#include "formats/timestamps.hpp"
#include "vector/csv/text_table.hpp"

namespace roofyield {

struct MeterOptions {
  enum class Unit : std::uint8_t { automatic, kwh, kw, wh, w };
  enum class Stamps : std::uint8_t { automatic, start, end };

  std::string column{};
  Unit unit{};
  Stamps stamps{};
  DateOrder date_order{};
  double utc_offset_h = missing;  ///< Of the site's clock, for readings that are stamped in UTC.
};

/// A year of load from meter readings, by the rules in docs/load.md. What is ambiguous is a DataError that names the
/// setting that settles it; gaps are filled, with a warning.
Load read_meter(const TextTable& table, const MeterOptions& options);

}  // namespace roofyield
