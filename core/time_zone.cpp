#include "core/time_zone.hpp"

#include <cctz/time_zone.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "core/calendar.hpp"

namespace roofyield {
namespace {

cctz::time_point<cctz::seconds> instant_at(double seconds) {
  return cctz::time_point<cctz::seconds>(cctz::seconds(std::llround(seconds)));
}

}  // namespace

struct TimeZone::Rules {
  cctz::time_zone zone;
};

std::optional<TimeZone> TimeZone::named(const std::string& name) {
  // The library would also take the path of any file.
  const auto is_allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '/' || c == '_' || c == '+' || c == '-';
  };
  if (name.empty() || name.size() > 64 || std::isupper(static_cast<unsigned char>(name[0])) == 0 ||
      !std::ranges::all_of(name, is_allowed))
    return std::nullopt;
  cctz::time_zone zone;
  if (!cctz::load_time_zone(name, &zone)) return std::nullopt;
  TimeZone found;
  found.rules_ = std::make_shared<const Rules>(Rules{zone});
  return found;
}

double TimeZone::standard_offset_h() const {
  return std::min(offset_h_at(unix_seconds(typical_year, 1, 1)), offset_h_at(unix_seconds(typical_year, 7, 1)));
}

double TimeZone::offset_h_at(double utc_seconds) const {
  return rules_->zone.lookup(instant_at(utc_seconds)).offset / 3600.0;
}

TimeZone::WallTime TimeZone::wall_time(double wall_seconds) const {
  const std::int64_t whole_seconds = std::llround(wall_seconds);
  const cctz::time_zone::civil_lookup found = rules_->zone.lookup(cctz::civil_second(1970) + whole_seconds);
  const auto offset_h = [&](cctz::time_point<cctz::seconds> instant) {
    return static_cast<double>(whole_seconds - instant.time_since_epoch().count()) / 3600;
  };
  return {offset_h(found.pre), offset_h(found.post)};
}

std::string format_time(const std::string& format, std::int64_t seconds) {
  return cctz::format(format, cctz::time_point<cctz::seconds>(cctz::seconds(seconds)), cctz::utc_time_zone());
}

std::optional<std::int64_t> parse_time(const std::string& format, std::string_view text) {
  cctz::time_point<cctz::seconds> instant;
  if (!cctz::parse(format, std::string(text), cctz::utc_time_zone(), &instant)) return std::nullopt;
  return instant.time_since_epoch().count();
}

}  // namespace roofyield
