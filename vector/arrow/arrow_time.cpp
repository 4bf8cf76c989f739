#include "vector/arrow/arrow_time.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chrono>

#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;
/// 0000-01-01 and 9999-12-31, counted from 1970.
constexpr std::int64_t first_iso_day = -719'528;
constexpr std::int64_t last_iso_day = 2'932'896;

int digits_at(std::string_view text, std::size_t at, std::size_t count) {
  int value = 0;
  if (at + count > text.size() ||
      std::from_chars(text.data() + at, text.data() + at + count, value).ptr != text.data() + at + count) {
    throw DataError("{} is not a date or a time", quote(text));
  }
  return value;
}

}  // namespace

ArrowTime::ArrowTime(std::string_view format) : is_utc_(format.size() > std::string_view("tss:").size()) {
  if (format[1] == 'd') type_ = Type::date;
  if (format[1] == 't') type_ = Type::time;
  if (format[2] == 'm') ticks_per_second_ = 1'000;
  if (format[2] == 'u') ticks_per_second_ = 1'000'000;
  if (format[2] == 'n') ticks_per_second_ = nanoseconds_per_second;
}

void ArrowTime::append(std::string& out, std::int64_t count) const {
  std::int64_t day = count / ticks_per_day();
  std::int64_t ticks = count % ticks_per_day();
  if (ticks < 0) {
    ticks += ticks_per_day();
    --day;
  }
  if (type_ == Type::time ? day != 0 : day < first_iso_day || day > last_iso_day) return append_number(out, count);

  const auto end = std::back_inserter(out);
  if (type_ != Type::time) {
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
    fmt::format_to(end, "{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                   static_cast<unsigned>(date.day()));
    if (type_ == Type::date) return;
    out += 'T';
  }
  const std::int64_t second = ticks / ticks_per_second_;
  fmt::format_to(end, "{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
  if (const std::int64_t fraction = ticks % ticks_per_second_; fraction != 0) {
    fmt::format_to(end, ".{:09}", fraction * (nanoseconds_per_second / ticks_per_second_));
    while (out.ends_with("000")) out.resize(out.size() - 3);
  }
  if (is_utc_) out += 'Z';
}

std::int64_t ArrowTime::parse(std::string_view text) const {
  std::int64_t count = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr == end) return count;

  std::int64_t day = 0;
  std::size_t at = 0;
  if (type_ != Type::time) {
    const auto date = std::chrono::year(digits_at(text, 0, 4)) / digits_at(text, 5, 2) / digits_at(text, 8, 2);
    day = std::chrono::sys_days(date).time_since_epoch().count();
    if (type_ == Type::date) return day;
    at = std::string_view("2000-01-01T").size();
  }
  const int second = 3600 * digits_at(text, at, 2) + 60 * digits_at(text, at + 3, 2) + digits_at(text, at + 6, 2);
  std::int64_t ticks = second * ticks_per_second_;
  at += std::string_view("00:00:00.").size();
  for (std::int64_t step = ticks_per_second_ / 1000; step > 0 && at < text.size(); step /= 1000, at += 3)
    ticks += step * digits_at(text, at, 3);
  // Midnight of the earliest day in nanoseconds does not fit 64 bits, though its evening does.
  if (day < 0) return (day + 1) * ticks_per_day() + (ticks - ticks_per_day());
  return day * ticks_per_day() + ticks;
}

}  // namespace roofyield
