#pragma once

#include <cstdint>
#include <string>

#include "formats/timestamps.hpp"

namespace roofyield {

struct MeterOptions {
  enum class Unit : std::uint8_t { automatic, kwh, kw, wh, w };
  enum class Stamps : std::uint8_t { automatic, start, end };

  std::string column{};
  Unit unit{};
  Stamps stamps{};
  DateOrder date_order{};
  std::string channel{};  ///< The labels of the rows to keep, parted by commas.
  std::string sheet{}, encoding{};
  double utc_offset_h = missing;  ///< Of the site, which tells where the days of a file in UTC begin.
};

}  // namespace roofyield
