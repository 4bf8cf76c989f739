#include "vector/arrow/arrow_time.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "vector/iso_time.hpp"

namespace roofyield {
namespace {

constexpr std::int64_t day_seconds = 86'400;
/// 0000-01-01 and 10000-01-01.
constexpr std::int64_t first_iso_second = -719'528 * day_seconds;
constexpr std::int64_t end_iso_second = 2'932'897 * day_seconds;
constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;

}  // namespace

ArrowTime::ArrowTime(std::string_view format) : is_utc_(format.size() > std::string_view("tss:").size()) {
  if (format[1] == 'd') type_ = Type::date;
  if (format[1] == 't') type_ = Type::time;
  if (format[2] == 'm') ticks_per_second_ = 1'000;
  if (format[2] == 'u') ticks_per_second_ = 1'000'000;
  if (format[2] == 'n') ticks_per_second_ = nanoseconds_per_second;
}

void ArrowTime::append(std::string& out, std::int64_t count) const {
  IsoTime time{.type = type_, .seconds = count / ticks_per_second_, .zone = is_utc_ ? "Z" : ""};
  if (type_ == Type::date) time.seconds *= day_seconds;
  std::int64_t ticks = count % ticks_per_second_;
  if (ticks < 0) {
    ticks += ticks_per_second_;
    --time.seconds;
  }
  const bool fits = type_ == Type::time ? time.seconds >= 0 && time.seconds < day_seconds
                                        : time.seconds >= first_iso_second && time.seconds < end_iso_second;
  if (!fits) return append_number(out, count);
  time.fraction = fmt::format("{:09}", ticks * (nanoseconds_per_second / ticks_per_second_));
  while (time.fraction.ends_with("000")) time.fraction.resize(time.fraction.size() - 3);
  out += to_text(time);
}

std::int64_t ArrowTime::parse(std::string_view text) const {
  if (const auto count = parse_integer(text)) return *count;
  std::optional<IsoTime> time = parse_iso_time(text);
  if (!time) throw DataError("{} is not a date or a time", quote(text));
  if (type_ == Type::date) return time->seconds / day_seconds;
  time->fraction.resize(9, '0');
  const std::int64_t ticks = parse_integer(time->fraction).value_or(0) / (nanoseconds_per_second / ticks_per_second_);
  // The start of the earliest second in nanoseconds does not fit 64 bits, though its end does.
  if (time->seconds < 0) return (time->seconds + 1) * ticks_per_second_ + (ticks - ticks_per_second_);
  return time->seconds * ticks_per_second_ + ticks;
}

}  // namespace roofyield
