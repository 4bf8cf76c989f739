#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/units.hpp"

namespace roofyield {

enum class DateOrder : std::uint8_t { automatic, day_first, month_first };

/// A date and a time of day as people write them, before it is known whether 01/02 is in January.
struct Stamp {
  int year = 0;
  int first = 0, second = 0;  ///< The other two numbers of the date, as they come.
  DateOrder order{};          ///< When the text itself shows it.
  double hour = 0;
  bool has_time = false;
  /// Hours ahead of UTC, where the text says. The end of an interval, as in 13:00-13:15, looks like a negative one too.
  double offset_h = missing;
  /// For an abbreviation that several zones use: see `offset_in_pair_h`.
  double paired_offset_h = missing;
  bool has_short_year = false;  ///< Its century is assumed.

  /// By the stamp's own clock. Missing for a date that does not exist.
  double seconds(DateOrder otherwise) const;
};

/// Reads 2018-01-31 13:15, 31/01/2018 1:15 PM, 31.01.18, 31-Jan-2018, Jan 31, 2018, 20180131:1315 and the like.
/// Months may be named in Thai or the main European languages, and years of the Buddhist era are converted.
std::optional<Stamp> parse_stamp(std::string_view text);

/// The same for a time of day alone, such as 13:15 or 1:15 PM. Only its hour and its offset mean anything.
std::optional<Stamp> parse_time_of_day(std::string_view text);

/// With ASCII's dashes and spaces, in place of those that spreadsheets write.
std::string with_plain_marks(std::string text);

/// Reads the start of +05:30, -0800 or +2. Missing for anything else.
double parse_utc_offset_h(std::string_view text);

/// The order in which every one of the dates exists; nothing when both orders would do, or neither.
std::optional<DateOrder> date_order_of(const std::vector<Stamp>& stamps);

}  // namespace roofyield
