#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace roofyield {

/// A zone of the system's tz database. Times are seconds since 1970, and offsets are hours ahead of UTC.
class TimeZone {
 public:
  /// Nothing when there is no zone of that IANA name.
  static std::optional<TimeZone> named(const std::string& name);

  /// The lesser of its offsets in January and July, by today's rules.
  double standard_offset_h() const;
  double offset_h_at(double utc_seconds) const;

  /// What a time on the wall clock stands for. The two offsets differ in the hour that is skipped or that comes twice.
  struct WallTime {
    double offset_before_h, offset_after_h;

    bool is_skipped() const { return offset_after_h > offset_before_h; }
    bool comes_twice() const { return offset_after_h < offset_before_h; }
  };
  WallTime wall_time(double wall_seconds) const;

 private:
  struct Rules;
  std::shared_ptr<const Rules> rules_;
};

/// Seconds since 1970 as text, and back, by a format of strftime's in which %E4Y is a year of four digits and %Ez an
/// offset such as +05:30. Text without an offset is in UTC.
std::string format_time(const std::string& format, std::int64_t seconds);
std::optional<std::int64_t> parse_time(const std::string& format, std::string_view text);

/// A year without a leap day that starts on a Monday, and whose summer time follows today's rules.
inline constexpr int typical_year = 2029;

}  // namespace roofyield
