#include <expat.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "core/calendar.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/running_totals.hpp"

namespace roofyield {
namespace {

/// One entry of the feed.
struct FeedEntry {
  struct Interval {
    double start = missing, duration = missing, value = missing;
  };

  std::string self{}, up{};
  std::vector<std::string> related{};
  std::map<std::string, std::string, std::less<>> fields{};  ///< Of its reading type or its local time.
  std::vector<Interval> intervals{};

  double number(std::string_view name, double otherwise) const {
    const auto found = fields.find(name);
    return found == fields.end() ? otherwise : parse_number(found->second).value_or(otherwise);
  }
};

class FeedParser {
 public:
  std::vector<FeedEntry> parse(const TextSource& source) {
    const std::string text = read_text_file(source, TextTable::largest_file);
    const std::string_view xml = trim(text);
    if (xml.find("<!DOCTYPE") != std::string_view::npos)
      throw DataError("{} has a DOCTYPE declaration, which is not allowed in a Green Button file; remove it",
                      source.name);
    const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate("UTF-8"),
                                                                              XML_ParserFree);
    if (!parser) throw std::bad_alloc();
    XML_SetUserData(parser.get(), this);
    XML_SetElementHandler(
        parser.get(),
        [](void* self, const char* name, const char** attributes) {
          static_cast<FeedParser*>(self)->open(name, attributes);
        },
        [](void* self, const char* name) { static_cast<FeedParser*>(self)->close(name); });
    XML_SetCharacterDataHandler(parser.get(), [](void* self, const char* data, int length) {
      static_cast<FeedParser*>(self)->text_.append(data, length);
    });
    if (XML_Parse(parser.get(), xml.data(), static_cast<int>(xml.size()), XML_TRUE) != XML_STATUS_OK) {
      throw DataError("{}, line {}: {}. It may have been cut short; get it again", source.name,
                      XML_GetCurrentLineNumber(parser.get()), XML_ErrorString(XML_GetErrorCode(parser.get())));
    }
    return std::move(entries_);
  }

 private:
  static std::string_view without_prefix(std::string_view name) { return name.substr(name.rfind(':') + 1); }

  void open(std::string_view tag, const char** attributes) {
    const std::string_view name = without_prefix(tag);
    text_.clear();
    if (name == "entry") entries_.emplace_back();
    if (name == "IntervalReading") entries_.back().intervals.emplace_back();
    if (name == "IntervalReading" || name == "ReadingType" || name == "LocalTimeParameters") inside_ = name;
    if (name != "link") return;
    std::map<std::string_view, std::string> link;
    for (; *attributes != nullptr; attributes += 2) link[attributes[0]] = attributes[1];
    if (link["rel"] == "self") entries_.back().self = link["href"];
    if (link["rel"] == "up") entries_.back().up = link["href"];
    if (link["rel"] == "related") entries_.back().related.push_back(link["href"]);
  }

  void close(std::string_view tag) {
    const std::string_view name = without_prefix(tag);
    FeedEntry& entry = entries_.back();
    if (name == inside_) {
      inside_.clear();
    } else if (inside_ == "IntervalReading" && !entry.intervals.empty()) {
      const double number = parse_number(trim(text_)).value_or(missing);
      if (name == "start") entry.intervals.back().start = number;
      if (name == "duration") entry.intervals.back().duration = number;
      if (name == "value") entry.intervals.back().value = number;
    } else if (!inside_.empty()) {
      entry.fields.emplace(name, trim(text_));
    }
    text_.clear();
  }

  std::vector<FeedEntry> entries_{1};
  std::string inside_, text_;
};

/// A block links to its meter reading, and that to its type. Where the links fail, it is the last type before the
/// block.
const FeedEntry* reading_type_of(const FeedEntry& block, const std::vector<const FeedEntry*>& types,
                                 const std::vector<const FeedEntry*>& linking) {
  for (const FeedEntry* reading : linking) {
    const bool holds_block = std::ranges::count(reading->related, block.up) > 0 ||
                             (!reading->self.empty() && block.self.starts_with(reading->self + '/'));
    for (const FeedEntry* type : types) {
      if (holds_block && std::ranges::count(reading->related, type->self) > 0) return type;
    }
  }
  const auto after = std::ranges::upper_bound(types, &block);
  return after != types.begin() ? *(after - 1) : types.empty() ? nullptr : types[0];
}

/// When a rule of the local time parameters changes the clock in a year, as the clock then reads. Missing for none.
double clock_change(const FeedEntry& local_time, std::string_view key, int year) {
  const auto found = local_time.fields.find(key);
  if (found == local_time.fields.end()) return missing;
  const unsigned long rule = std::strtoul(found->second.c_str(), nullptr, 16);
  const auto bits = [&](int first, int count) { return static_cast<int>(rule >> first & ((1U << count) - 1)); };
  const int month = bits(28, 4);
  if (month < 1 || month > 12) return missing;
  // The kinds of rule are: on a date, a weekday from a date on, the first to the fifth such weekday, and the last.
  const int kind = bits(25, 3);
  const int from_day = kind < 2 ? bits(20, 5) : kind < 7 ? 1 + 7 * (kind - 2) : days_in_month[month - 1] - 6;
  const double from = unix_seconds(year, month, 1) + 86400.0 * (from_day - 1);
  if (!exists(from)) return missing;
  const int days_on = kind == 0 ? 0 : (bits(17, 3) - 1 - date_time(from).weekday + 14) % 7;
  return from + 86400.0 * days_on + 3600.0 * bits(12, 5) + bits(0, 12);
}

double local_offset_h(const FeedEntry& local_time, double utc_seconds) {
  constexpr double most_offset_s = 14 * 3600;
  const double standard_s = std::clamp(local_time.number("tzOffset", 0), -most_offset_s, most_offset_s);
  const double summer_s = std::clamp(local_time.number("dstOffset", 0), 0.0, 7200.0);
  const double standard_time = utc_seconds + standard_s;
  const int year = date_time(standard_time).year;
  const double start = clock_change(local_time, "dstStartRule", year);
  const double end = clock_change(local_time, "dstEndRule", year) - summer_s;
  const bool is_summer = start < end ? standard_time >= start && standard_time < end
                                     : start > end && (standard_time >= start || standard_time < end);
  return (standard_s + (is_summer ? summer_s : 0)) / 3600;
}

/// The standard's code 4 is the energy of each interval, and 0 is not stated. The others count on, as a dial does.
bool holds_totals(const FeedEntry& type) {
  const double behaviour = type.number("accumulationBehaviour", 0);
  return behaviour != 0 && behaviour != 4;
}

/// From totals in kWh, at instants in UTC.
void add_rises(MeterSeries totals, const FeedEntry& local_time, MeterReadings& meter) {
  put_in_order(totals);
  if (usual_step_seconds(totals) > 3600) return;
  if (!is_running_total(totals)) {
    throw DataError(
        "{}: its accumulationBehaviour says that its values are a running total, but they do not rise steadily; "
        "download the interval data instead",
        meter.name);
  }
  meter.source = "the running total of the energy delivered";
  for (const MeterValue& rise : differences(totals)) {
    const double offset_h = local_offset_h(local_time, rise.seconds);
    meter.readings.push_back(
        {rise.seconds + 3600 * offset_h, offset_h, rise.length_seconds, rise.value * 3600 / rise.length_seconds});
  }
}

}  // namespace

bool is_green_button(std::string_view head) {
  return trim(head).starts_with('<') && (head.find("naesb.org/espi") != std::string_view::npos ||
                                         head.find("IntervalReading") != std::string_view::npos);
}

MeterReadings read_green_button(const TextSource& source) {
  // The standard's codes.
  constexpr double watt_hours = 72, watts = 38;
  constexpr double delivered = 1, net = 4;

  const std::vector<FeedEntry> entries = FeedParser().parse(source);
  std::vector<const FeedEntry*> types;
  std::vector<const FeedEntry*> linking;
  const FeedEntry* local_time = &entries[0];
  for (const FeedEntry& entry : entries) {
    if (entry.fields.contains("uom")) types.push_back(&entry);
    if (entry.fields.contains("tzOffset")) local_time = &entry;
    if (!entry.related.empty() && entry.intervals.empty()) linking.push_back(&entry);
  }
  // A direction of 0 is one that is not stated.
  const auto flow_of = [&](const FeedEntry& type) { return std::max(type.number("flowDirection", 0), delivered); };
  const auto has_flow = [&](double flow) {
    return std::ranges::any_of(
        types, [&](const FeedEntry* type) { return type->number("uom", 0) == watt_hours && flow_of(*type) == flow; });
  };
  const double wanted_flow = !has_flow(delivered) && has_flow(net) ? net : delivered;
  const double wanted_unit = has_flow(wanted_flow) ? watt_hours : watts;

  MeterReadings meter{.name = source.name,
                      .format = "Green Button",
                      .source = "the energy delivered",
                      .unit = wanted_unit == watts ? "w" : "wh"};
  MeterSeries totals;
  for (const FeedEntry& block : entries) {
    if (block.intervals.empty()) continue;
    const FeedEntry* type = reading_type_of(block, types, linking);
    if (type == nullptr)
      throw DataError("{} has no ReadingType, so the unit of its readings is unknown; download the complete file",
                      source.name);
    if (type->number("uom", 0) != wanted_unit) continue;
    if (flow_of(*type) != wanted_flow) {
      warn(
          fmt::format("{}: its exports are left out. If the site already has PV, the load does not include the "
                      "consumption that the PV system supplied",
                      source.name));
      continue;
    }
    const double to_kilo = std::pow(10, type->number("powerOfTenMultiplier", 0) - 3);
    for (const FeedEntry::Interval& interval : block.intervals) {
      const double length_s = value_or(interval.duration, type->number("intervalLength", missing));
      const bool is_total = wanted_unit == watt_hours && holds_totals(*type);
      if (!(interval.start > 0 && interval.start < 7e9 && (is_total || length_s >= 1)))
        throw DataError("{} has a reading without a start and a duration", source.name);
      if (is_total) {
        // A total is read at the end of its interval, if it has one.
        const double kwh = interval.value * to_kilo;
        if (!(length_s > 3600) && kwh >= 0 && kwh < 1e12)
          totals.push_back({std::round(interval.start + (length_s > 0 ? length_s : 0)), 0, kwh, 0});
        continue;
      }
      if (length_s > 3600) continue;  // Totals of days or of bills.
      const double kw = interval.value * to_kilo * (wanted_unit == watts ? 1 : 3600 / length_s);
      if (kw < 0 || kw > 1e12)
        throw DataError(
            "{}: {} cannot be a load; give the site's total consumption, not the net load after PV generation",
            source.name, interval.value);
      const double offset_h = local_offset_h(*local_time, interval.start);
      meter.readings.push_back({interval.start + 3600 * offset_h, offset_h, length_s, kw});
    }
  }
  if (meter.readings.empty() && !totals.empty()) add_rises(std::move(totals), *local_time, meter);
  if (meter.readings.empty())
    throw DataError("{} has no readings of electricity that are an hour or less apart", source.name);
  return meter;
}

}  // namespace roofyield
