#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/units.hpp"

namespace roofyield {

/// What a heading, a note or a cell says of the clock that timestamps are on.
struct StatedZone {
  enum class Kind : std::uint8_t {
    none,
    local,       ///< The site's own clock.
    known,       ///< It has a name or an offset.
    unknown,     ///< It is about the time zone, in words that are not understood.
    unreadable,  ///< It gives an offset that cannot be read.
  };

  Kind kind = Kind::none;
  std::string name{};            ///< Such as Europe/Paris.
  double offset_h = missing;     ///< Ahead of UTC.
  bool has_summer_time = false;  ///< It gives two offsets, as GMT/BST does, and `offset_h` is the winter's.
};

/// Reads "UTC", "UTC+5:30", "UTC offset: -5", "Time (EST)", "Europe/Paris" and the like. A zone that only goes with
/// one moment, as in "Created 2024-01-05 10:00 UTC", is passed over.
StatedZone zone_in(std::string_view text);

/// True for a label such as "Time zone" or "UTC offset".
bool is_zone_label(std::string_view text);

/// True for a text with a date or a time of day in it.
bool has_moment(std::string_view text);

}  // namespace roofyield
