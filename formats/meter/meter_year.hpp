#pragma once

#include <span>

#include "finance/load.hpp"
#include "formats/meter/meter_clock.hpp"

namespace roofyield {

struct MeterYear {
  Load load{};
  double utc_offset_h = missing;  ///< Of its hours, where the site's settings or the files say.
  std::int64_t hours_with_gaps = 0;
};

/// A year of load, by the rules in docs/load.md. Gaps are filled, with a warning; too many are a DataError.
MeterYear make_meter_year(std::span<const MeterReadings> files, const SiteClock& site);

}  // namespace roofyield
