#pragma once

#include <string>
#include <vector>

#include "core/units.hpp"

namespace roofyield {

/// What a meter file holds, on its own clock.
struct MeterReadings {
  struct Reading {
    double stamp_seconds;  ///< As written.
    double offset_h;       ///< Of that clock from UTC; missing where the file does not say.
    double length_seconds;
    double kw;  ///< The mean power; missing at a gap.
  };

  std::string name{};
  std::vector<Reading> readings{};
  bool stamps_end = false;  ///< A timestamp is the end of its interval.
  bool stamps_are_guessed = false;
  bool keeps_standard_time = false;  ///< Where its timestamps have no offset.
  /// Its offset is from a heading or a note, which may only be naming a zone by its standard time.
  bool has_nominal_offset = false;
  bool has_summer_time = false;  ///< That heading or note gives a summer offset too.
  std::string time_zone{};       ///< Where the file names one.
  /// For a format without summer time that is stamped alike across several zones.
  double market_offset_h = missing;

  // How it was read, in words.
  std::string format{}, source{};
  std::string unit{};  ///< Empty when nothing stated one.

  double start_of(const Reading& reading) const {
    return reading.stamp_seconds - (stamps_end ? reading.length_seconds : 0);
  }
};

}  // namespace roofyield
