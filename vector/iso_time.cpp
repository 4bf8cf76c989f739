#include "vector/iso_time.hpp"

#include <cstdlib>

#include "core/time_zone.hpp"

namespace roofyield {
namespace {

const char* iso_format(Type type) {
  if (type == Type::date) return "%E4Y-%m-%d";
  return type == Type::time ? "%H:%M:%S" : "%E4Y-%m-%dT%H:%M:%S";
}

/// OGR counts offsets in quarters of an hour.
bool is_usual_zone(const std::string& zone) {
  if (zone.empty() || zone == "Z") return true;
  const auto offset_s = zone.size() == 6 && zone[3] == ':' ? parse_time("%Ez", zone) : std::nullopt;
  return offset_s && *offset_s % 900 == 0 && std::abs(*offset_s) <= 14 * 3600;
}

}  // namespace

std::optional<IsoTime> parse_iso_time(std::string_view text) {
  if (text.size() < 8 || text[0] == '-' || (text[2] != ':' && text[4] != '-')) return std::nullopt;
  IsoTime time{text.size() == 10 ? Type::date : Type::datetime};
  if (text[2] == ':') time.type = Type::time;
  const std::string_view whole = text.substr(0, time.type == Type::time ? 8 : 19);
  const auto seconds = parse_time(iso_format(time.type), whole);
  // The parser also takes spaces and single digits, and moves a leap second.
  if (!seconds || format_time(iso_format(time.type), *seconds) != whole) return std::nullopt;
  time.seconds = *seconds;
  text.remove_prefix(whole.size());
  if (text.starts_with('.')) time.fraction = text.substr(1, text.find_first_not_of("0123456789", 1) - 1);
  time.zone = text.substr(time.fraction.empty() ? 0 : time.fraction.size() + 1);
  return is_usual_zone(time.zone) ? std::optional(time) : std::nullopt;
}

std::string to_text(const IsoTime& time) {
  return format_time(iso_format(time.type), time.seconds) + (time.fraction.empty() ? "" : ".") + time.fraction +
         time.zone;
}

Type date_type_of(std::string_view text) {
  const auto time = parse_iso_time(text);
  return time && time->type != Type::time && (time->fraction.empty() || time->fraction.size() == 3) ? time->type
                                                                                                    : Type::text;
}

}  // namespace roofyield
