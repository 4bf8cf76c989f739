#include "formats/meter/meter_choice.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "formats/meter/meter_formats.hpp"

namespace roofyield {
namespace {

double utc_start_of(const MeterReadings::Reading& reading) { return reading.stamp_seconds - 3600 * reading.offset_h; }

/// In seconds of UTC.
struct MeterPeriod {
  double start = HUGE_VAL, end = -HUGE_VAL;
};

std::vector<MeterPeriod> periods_of(const std::vector<NamedMeter>& meters) {
  std::vector<MeterPeriod> periods;
  for (const NamedMeter& one : meters) {
    MeterPeriod& period = periods.emplace_back();
    for (const MeterReadings::Reading& reading : one.meter.readings) {
      period.start = std::min(period.start, utc_start_of(reading));
      period.end = std::max(period.end, utc_start_of(reading) + reading.length_seconds);
    }
  }
  return periods;
}

/// A meter that is left without a name is called by its place in the file.
void keep_unique_names(std::vector<NamedMeter>& meters) {
  std::map<std::string, std::set<const NamedMeter*>> owners;
  for (const NamedMeter& one : meters) {
    for (const std::string& name : one.names) owners[folded(name)].insert(&one);
  }
  for (std::size_t i = 0; i < meters.size(); ++i) {
    std::vector<std::string>& names = meters[i].names;
    std::erase_if(names, [&](const std::string& name) { return name.empty() || owners[folded(name)].size() > 1; });
    if (names.empty()) names.push_back(fmt::format("meter{}", i + 1));
  }
}

[[noreturn]] void ask_for_meter(const std::vector<NamedMeter>& meters, const std::string& reason) {
  constexpr std::size_t most_listed = 50;
  std::vector<std::string> labels;
  for (const NamedMeter& one : meters) {
    const std::vector<std::string>& names = one.names;
    labels.push_back(quote(names[0]) + (names.size() > 1 ? " or " + quote(names[1]) : ""));
  }
  throw DataError("{} {}; choose one with --set load.channel=NAME, or NAME,NAME for a sum. The meters are: {}",
                  meters[0].meter.name, reason, join_first(labels, most_listed, "; "));
}

std::vector<NamedMeter> meters_named(const std::vector<NamedMeter>& meters, const std::string& channel) {
  const auto find = [&](const std::string& wanted) {
    return std::ranges::find_if(meters, [&](const NamedMeter& one) {
      return std::ranges::any_of(one.names,
                                 [&](const std::string& name) { return folded(name) == folded(trim(wanted)); });
    });
  };
  // A title is often an address, with commas of its own.
  if (const auto whole = find(channel); whole != meters.end()) return {*whole};
  if (meters.size() == 1) {
    warn(fmt::format("{} has only the meter {}, so load.channel is not used", meters[0].meter.name,
                     quote(meters[0].names[0])));
    return meters;
  }
  std::set<std::vector<NamedMeter>::const_iterator> seen;
  std::vector<NamedMeter> chosen;
  for (const std::string& name : split(channel, ',')) {
    const auto found = find(name);
    if (found == meters.end()) ask_for_meter(meters, "has no meter " + quote(name));
    if (seen.insert(found).second) chosen.push_back(*found);
  }
  return chosen;
}

/// A reading that one meter lacks within its own period is a gap in the sum.
MeterReadings sum_of_meters(const std::vector<NamedMeter>& meters) {
  struct Interval {
    MeterReadings::Reading first;
    std::map<const NamedMeter*, double> kw;
  };
  std::map<double, Interval> by_start;
  for (const NamedMeter& one : meters) {
    for (const MeterReadings::Reading& reading : one.meter.readings) {
      Interval& interval = by_start.try_emplace(utc_start_of(reading), Interval{reading, {}}).first->second;
      if (interval.first.length_seconds != reading.length_seconds)
        throw DataError(
            "{}: the meters in load.channel have intervals of different lengths, and cannot be added; choose one",
            one.meter.name);
      interval.kw[&one] = reading.kw;
    }
  }
  const std::vector<MeterPeriod> periods = periods_of(meters);
  MeterReadings sum = meters[0].meter;
  sum.readings.clear();
  for (const auto& [start, interval] : by_start) {
    MeterReadings::Reading& reading = sum.readings.emplace_back(interval.first);
    reading.kw = 0;
    for (std::size_t i = 0; i < meters.size(); ++i) {
      if (start < periods[i].start || start >= periods[i].end) continue;
      reading.kw += interval.kw.contains(&meters[i]) ? interval.kw.at(&meters[i]) : missing;
    }
  }
  return sum;
}

}  // namespace

bool run_side_by_side(const std::vector<NamedMeter>& meters) {
  // An assumption: downloads of one meter may share a few days, but not a month or half of their time.
  constexpr double month_seconds = 31 * 86400;
  const std::vector<MeterPeriod> periods = periods_of(meters);
  for (std::size_t i = 0; i < periods.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const MeterPeriod a = periods[i], b = periods[j];
      const double shared_seconds = std::min(a.end, b.end) - std::max(a.start, b.start);
      if (shared_seconds > std::min({month_seconds, (a.end - a.start) / 2, (b.end - b.start) / 2})) return true;
    }
  }
  return false;
}

MeterReadings one_after_another(const std::vector<NamedMeter>& meters) {
  MeterReadings all = meters[0].meter;
  for (std::size_t i = 1; i < meters.size(); ++i)
    std::ranges::copy(meters[i].meter.readings, std::back_inserter(all.readings));
  return all;
}

MeterReadings choose_meters(std::vector<NamedMeter> meters, const std::string& channel) {
  const bool has_several = meters.size() > 1;
  keep_unique_names(meters);
  if (!channel.empty()) {
    meters = meters_named(meters, channel);
  } else if (run_side_by_side(meters)) {
    ask_for_meter(meters, "holds " + counted(std::ssize(meters), "meter"));
  }
  MeterReadings load = channel.empty() || meters.size() == 1 ? one_after_another(meters) : sum_of_meters(meters);
  if (std::ranges::any_of(meters, &NamedMeter::has_exports)) warn_of_exports(load.name);
  std::vector<std::string> labels;
  for (const NamedMeter& one : meters) labels.push_back(quote(one.names[0]));
  if (has_several) load.source += " to " + join(labels, " + ");
  return load;
}

}  // namespace roofyield
