#include "formats/meter/running_totals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace roofyield {
namespace {

constexpr double seconds_per_day = 86400;

double time_of_day(double seconds) { return seconds - seconds_per_day * std::floor(seconds / seconds_per_day); }

/// Within an hour, since summer time moves midnight in a file that keeps UTC.
bool is_about(double seconds, double time_of_day_seconds) {
  return std::abs(std::remainder(seconds - time_of_day_seconds, seconds_per_day)) <= 3600;
}

/// Without gaps, and with only the first reading of a time that comes twice.
MeterSeries distinct_readings(const MeterSeries& series) {
  MeterSeries readings;
  for (const MeterValue& one : series) {
    if (exists(one.value) && (readings.empty() || one.instant() > readings.back().instant())) readings.push_back(one);
  }
  return readings;
}

}  // namespace

bool is_running_total(const MeterSeries& series) {
  int rises = 0;
  int falls = 0;
  double before = missing;
  for (const MeterValue& one : series) {
    if (!exists(one.value)) continue;
    rises += one.value > before ? 1 : 0;
    falls += one.value < before ? 1 : 0;
    before = one.value;
  }
  return rises >= 24 && 100 * falls < rises;
}

MeterSeries differences(const MeterSeries& totals) {
  MeterSeries rises;
  const MeterValue* before = nullptr;
  for (std::size_t i = 0; i < totals.size(); ++i) {
    const MeterValue& one = totals[i];
    const bool is_glitch =
        before != nullptr && one.value < before->value && i + 1 < totals.size() && totals[i + 1].value >= before->value;
    if (is_glitch) continue;
    // Loggers write 0 for a reading that they missed.
    if (!exists(one.value) ||
        (before != nullptr && (one.value == 0 || one.instant() == before->instant()) && before->value > 0))
      continue;
    if (before != nullptr && one.instant() > before->instant()) {
      const double rise = one.value >= before->value ? one.value - before->value : missing;
      rises.push_back({before->seconds, before->offset_h, rise, one.row, one.instant() - before->instant()});
    }
    before = &one;
  }
  return rises;
}

std::optional<DailyRestart> find_daily_restart(const MeterSeries& series) {
  const MeterSeries readings = distinct_readings(series);
  MeterSeries after_falls;
  std::map<double, int> falls_at;
  std::set<double> peaks;
  std::ptrdiff_t rises = 0;
  for (std::size_t i = 1; i < readings.size(); ++i) {
    if (readings[i].value > readings[i - 1].value) ++rises;
    if (readings[i].value >= readings[i - 1].value) continue;
    after_falls.push_back(readings[i]);
    ++falls_at[time_of_day(readings[i].seconds)];
    peaks.insert(readings[i - 1].value);
  }
  // Assumption: no load rises eight times for each fall, and falls on most days at one time and hardly at any other.
  const std::ptrdiff_t falls = std::ssize(after_falls);
  if (falls < 3 || rises < 8 * falls) return std::nullopt;
  const double days = static_cast<double>(readings.size()) * usual_step_seconds(readings) / seconds_per_day;
  const double usual = std::ranges::max_element(falls_at, {}, [](const auto& count) { return count.second; })->first;
  const auto on_time =
      std::ranges::count_if(after_falls, [&](const MeterValue& one) { return is_about(one.seconds, usual); });
  if (10 * on_time < 9 * falls || 2 * static_cast<double>(on_time) < days) return std::nullopt;
  return DailyRestart{.time_of_day_seconds = usual,
                      .is_from_zero = 2 * std::ranges::count(after_falls, 0, &MeterValue::value) > falls,
                      .days_differ = peaks.size() > 1};
}

bool only_falls_daily(const MeterSeries& series) {
  const MeterSeries readings = distinct_readings(series);
  if (readings.empty()) return true;
  double falls = 0;
  for (std::size_t i = 1; i < readings.size(); ++i) falls += readings[i].value < readings[i - 1].value ? 1 : 0;
  return falls <= 1.2 * (readings.back().instant() - readings.front().instant()) / seconds_per_day + 1;
}

MeterSeries daily_differences(const MeterSeries& totals, const DailyRestart& restart, bool stamps_start) {
  const MeterSeries readings = distinct_readings(totals);
  const double step = usual_step_seconds(readings);
  MeterSeries rises;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const MeterValue& one = readings[i];
    const bool follows_on = i > 0 && one.instant() - readings[i - 1].instant() <= step;
    const bool has_fallen = follows_on && one.value < readings[i - 1].value;
    const bool is_restart = has_fallen ? is_about(one.seconds, restart.time_of_day_seconds)
                                       : !follows_on && time_of_day(one.seconds) == restart.time_of_day_seconds;
    double rise = missing;
    if (follows_on && !has_fallen) rise = one.value - readings[i - 1].value;
    // A total that is read just as it restarts has lost the last interval of the day before.
    if (is_restart && (stamps_start || !restart.is_from_zero)) rise = one.value;
    rises.push_back({one.seconds - (stamps_start ? 0 : step), one.offset_h, rise, one.row, step});
  }
  return rises;
}

}  // namespace roofyield
