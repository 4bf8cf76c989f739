#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/time_zone.hpp"
#include "formats/meter/meter_readings.hpp"

namespace roofyield {

/// What is known of a site's clock apart from its meter.
struct SiteClock {
  std::string time_zone{};
  double utc_offset_h = missing;  ///< Of standard time, where the user gave it or the zone.
  double usual_offset_h = 0;      ///< That of the weather file or the longitude.
  bool is_provisional = false;    ///< The file is only being checked, before the site's usual offset is known.
};

/// Readings on the site's standard time, which is the sun's clock.
struct TimedReadings {
  struct Reading {
    double start_seconds, length_seconds, kw;
    double ahead_h;  ///< Of the wall clock.
  };

  std::vector<Reading> readings{};
  std::optional<TimeZone> zone{};
  double utc_offset_h = missing;  ///< Of that standard time, unless it is only the site's usual offset.
  std::string clock{};            ///< How the timestamps were taken, in words.
};

TimedReadings on_standard_time(std::span<const MeterReadings> files, const SiteClock& site);

}  // namespace roofyield
