#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/schema.hpp"

namespace roofyield {

/// A date, a time of day, or both, as a batch holds them: 2024-02-29, 13:05:09 or 2024-02-29T13:05:09.250+05:30.
struct IsoTime {
  Type type = Type::datetime;
  std::int64_t seconds = 0;  ///< Since 1970 or since midnight, by its own clock.
  std::string fraction{};    ///< The digits after the point.
  std::string zone{};        ///< Empty, Z, or an offset.
};

std::optional<IsoTime> parse_iso_time(std::string_view text);
std::string to_text(const IsoTime& time);

/// Type::date or Type::datetime for one that every format holds exactly, and else Type::text.
Type date_type_of(std::string_view text);

}  // namespace roofyield
