#pragma once

#include <memory>
#include <optional>
#include <string>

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

/// A year without a leap day that starts on a Monday, and whose summer time follows today's rules.
inline constexpr int typical_year = 2029;

}  // namespace roofyield
