#pragma once

#include "formats/meter/meter_file.hpp"

namespace roofyield {

/// Where a meter file keeps its times and readings.
struct MeterLayout {
  std::size_t first_row = 0;
  std::optional<std::size_t> date{}, time{};
  bool has_day_numbers = false;  ///< Its dates are a spreadsheet's: days since the end of 1899.
  std::size_t value = 0;
  std::string heading{};
};

MeterLayout find_meter_layout(const TextTable& table, const MeterOptions& options);

/// The unit that a heading names, however it spells it: kwh, kw, wh, w, mwh or mw. Empty for none.
std::string unit_in(std::string_view heading);

}  // namespace roofyield
