#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/date_words.hpp"
#include "formats/meter/meter_table.hpp"
#include "formats/meter/meter_words.hpp"
#include "formats/meter/zone_words.hpp"

namespace roofyield {
namespace {

using Kind = StatedZone::Kind;

/// A statement on the clock, and the text that makes it.
struct ZoneStatement {
  StatedZone zone{};
  std::string text{};
  bool is_free_text = false;  ///< It may be about something else.
};

bool lacks_offset(const MeterValue& time) { return !exists(time.offset_h); }

/// With the value of a label such as "UTC offset", which may be in the next cell.
std::string with_zone_value(const MeterNote& note) {
  if (!is_zone_label(note.text)) return std::string(note.text);
  for (const std::string_view neighbour : {note.right, note.below}) {
    const std::string value = with_plain_marks(std::string(neighbour));
    if (value.find_first_of("+-0123456789") == 0 || zone_abbreviated(lower(value)) || has_word(value, "local"))
      return std::string(note.text) + ' ' + value;
  }
  return std::string(note.text);
}

/// True where the place of the times' heading holds the table's title, or a name such as "GMT Motors".
bool is_title_over_times(const MeterLayout& layout, const std::string& heading) {
  if (trim(heading).find(' ') == std::string_view::npos) return false;
  const bool is_alone = std::ranges::count(layout.headings, "") + 1 == std::ssize(layout.headings);
  const bool has_brackets = heading.find_first_of("([") != std::string::npos;
  return is_alone || !(has_brackets || mentions_time(heading) || says_start(heading) || says_end(heading));
}

/// From the heading of the times or else the notes. One that is understood comes before one that is not.
ZoneStatement stated_zone(const MeterLayout& layout) {
  const std::string heading = layout.heading_of_times();
  ZoneStatement unclear{zone_in("time " + heading), heading, is_title_over_times(layout, heading)};
  if (unclear.zone.kind != Kind::none && unclear.zone.kind != Kind::unknown) return unclear;
  ZoneStatement local;
  for (const MeterNote& note : layout.notes) {
    const std::string text = with_zone_value(note);
    ZoneStatement statement{zone_in(text), text, true};
    if (statement.zone.kind == Kind::known || statement.zone.kind == Kind::unreadable) return statement;
    if (statement.zone.kind == Kind::local) local = statement;
    if (statement.zone.kind == Kind::unknown) unclear = statement;
  }
  return local.zone.kind == Kind::local ? local : unclear;
}

StatedZone zone_in_cell(const std::string& heading, const std::string& value) {
  // A word such as UTC needs no heading.
  if (value.find_first_of("0123456789") == std::string::npos)
    return zone_in("time zone " + (value == "Z" ? "UTC" : value));
  // A column that is only called "Offset" may hold anything.
  if (same_ignoring_case(trim(heading), "offset") && value.find(':') == std::string::npos) return {};
  // Offsets in minutes or seconds come with either sign for the east, and 300 may as well be 03:00.
  const double whole = std::abs(static_cast<double>(parse_integer(value).value_or(0)));
  const bool has_hours_and_minutes = value.size() == 5 && (value[0] == '+' || value[0] == '-');
  if (whole > 14 && !has_hours_and_minutes) return {Kind::unknown};
  const StatedZone zone = zone_in("time " + heading + ' ' + value);
  return zone.kind == Kind::unreadable ? StatedZone{Kind::unknown} : zone;
}

/// Gives each row its own offset where the column has several. Returns what is left to say of all the rows.
ZoneStatement read_zone_column(const TextTable& table, const MeterLayout& layout, RowTimes& rows) {
  constexpr std::size_t most_zones = 12;
  const auto cell = [&](std::size_t i) { return table.text(rows.times[i].row, *layout.zone); };
  std::map<std::string_view, ZoneStatement> by_cell;
  for (std::size_t i = 0; i < rows.times.size() && by_cell.size() <= most_zones; ++i) {
    if (cell(i).empty() || by_cell.contains(cell(i))) continue;
    const std::string value(cell(i));
    const std::string& heading = layout.headings[*layout.zone];
    const StatedZone zone = zone_in_cell(heading, value);
    if (zone.kind == Kind::none) return {};
    by_cell[cell(i)] = {zone, heading + ' ' + value};
  }
  if (by_cell.empty()) return {};
  if (by_cell.size() == 1) return by_cell.begin()->second;
  for (const auto& [text, statement] : by_cell) {
    if (!exists(statement.zone.offset_h) || by_cell.size() > most_zones) return {{Kind::unknown}, statement.text};
  }
  for (std::size_t i = 0; i < rows.times.size(); ++i) {
    if (lacks_offset(rows.times[i]) && !cell(i).empty()) rows.times[i].offset_h = by_cell.at(cell(i)).zone.offset_h;
  }
  return {};
}

ZoneStatement zone_in_file(const TextTable& table, const MeterLayout& layout, RowTimes& rows) {
  ZoneStatement statement = stated_zone(layout);
  // A column of offsets beside times that are headed as UTC is that of the site, and not of those times.
  if (layout.zone && statement.zone.offset_h != 0) {
    const ZoneStatement of_column = read_zone_column(table, layout, rows);
    if (of_column.zone.kind != Kind::none && statement.zone.kind != Kind::known) statement = of_column;
  }
  return statement;
}

ZoneStatement zone_set_by_user(const std::string& setting) {
  const StatedZone zone = zone_in("time zone " + setting);
  if (zone.kind != Kind::known && zone.kind != Kind::local)
    throw UsageError(
        "load.time_zone is {}; give local, an offset such as UTC or UTC+05:30, or a name such as Europe/Paris",
        quote(setting));
  return {zone, setting};
}

}  // namespace

void add_stated_zone(const TextTable& table, const MeterLayout& layout, const MeterOptions& options, RowTimes& rows) {
  const ZoneStatement statement =
      options.stamps_zone.empty() ? zone_in_file(table, layout, rows) : zone_set_by_user(options.stamps_zone);
  const StatedZone& zone = statement.zone;
  const bool needs_zone = std::ranges::any_of(rows.times, lacks_offset);
  // A name also gives the site its summer time, so it counts beside timestamps with offsets.
  if (statement.is_free_text && zone.kind == Kind::known && (needs_zone || !zone.name.empty())) {
    const std::string name = zone.name.empty() ? fmt::format("UTC{:+g}", zone.offset_h) : zone.name;
    warn(fmt::format(
        "{}: the time zone is taken as {} because of the text {}; set load.time_zone to confirm that, or to "
        "local for the clock of site.time_zone",
        table.name(), name, quote(statement.text)));
  }
  rows.time_zone = zone.name;
  if (!needs_zone) return;

  if (zone.kind == Kind::unreadable) {
    throw DataError("{}: the UTC offset in {} cannot be read. Write it like UTC+05:30, or set load.time_zone",
                    table.name(), quote(statement.text));
  }
  if (zone.kind == Kind::unknown) {
    warn(
        fmt::format("{}: the time zone in {} is not understood, so the timestamps are read as the site's local time; "
                    "check site.time_zone and load.clock, or set load.time_zone",
                    table.name(), quote(statement.text)));
  }
  rows.has_nominal_offset = exists(zone.offset_h) && lacks_offset(rows.times[0]);
  rows.has_summer_time = zone.has_summer_time;
  for (MeterValue& time : rows.times) time.offset_h = value_or(time.offset_h, zone.offset_h);
}

}  // namespace roofyield
