#include "formats/meter/meter_series.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace roofyield {

void put_in_order(MeterSeries& series) {
  if (!series.empty() && series.front().instant() > series.back().instant()) std::ranges::reverse(series);
  std::ranges::stable_sort(series, {}, &MeterValue::instant);
}

bool take_turns(const MeterSeries& a, const MeterSeries& b) {
  const auto times_in_use = [](const MeterSeries& series) {
    std::vector<double> times;
    for (const MeterValue& one : series) {
      if (one.value > 0) times.push_back(one.instant());
    }
    return times;
  };
  const std::vector<double> first = times_in_use(a);
  const std::vector<double> second = times_in_use(b);
  std::vector<double> both;
  std::ranges::set_intersection(first, second, std::back_inserter(both));
  return 3 * both.size() <= std::min(first.size(), second.size());
}

MeterSeries sum_of_registers(const std::vector<MeterSeries>& registers) {
  if (registers.size() == 1) return registers[0];
  // A key is a time, and how many of the register's values of that time came before.
  std::map<std::pair<double, int>, MeterValue> by_time;
  for (const MeterSeries& series : registers) {
    int earlier = 0;
    for (std::size_t i = 0; i < series.size(); ++i) {
      earlier = i > 0 && series[i - 1].instant() == series[i].instant() ? earlier + 1 : 0;
      const auto [place, is_new] = by_time.try_emplace({series[i].instant(), earlier}, series[i]);
      if (!is_new && exists(series[i].value)) place->second.value = value_or(place->second.value, 0) + series[i].value;
    }
  }
  MeterSeries sum;
  for (const auto& [time, value] : by_time) sum.push_back(value);
  return sum;
}

double usual_step_seconds(std::span<const MeterValue> values) {
  std::map<double, int> counts;
  for (std::size_t i = 1; i < values.size(); ++i) ++counts[values[i].instant() - values[i - 1].instant()];
  counts.erase(0);
  return counts.empty() ? 0
                        : std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
}

void set_lengths(MeterSeries& series, bool stamps_end) {
  const double usual_step = usual_step_seconds(series);
  const auto day_of = [](const MeterValue& one) { return std::floor(one.instant() / 86400); };
  std::map<double, double> step_on;
  for (auto first = series.begin(); first != series.end();) {
    const auto end =
        std::find_if(first, series.end(), [&](const MeterValue& one) { return day_of(one) != day_of(*first); });
    // A day with few readings says more of its gaps than of its step.
    const double step = end - first >= 20 ? usual_step_seconds({first, end}) : 0;
    step_on[day_of(*first)] = step > 0 && step <= 3600 ? step : usual_step;
    first = end;
  }
  for (std::size_t i = 0; i < series.size(); ++i) {
    if (exists(series[i].length_seconds)) continue;
    const std::size_t other = stamps_end ? i - 1 : i + 1;
    const double apart = other < series.size() ? std::abs(series[other].instant() - series[i].instant()) : 0;
    const double day = day_of(series[i]);
    const auto is_step_on = [&](double when) { return step_on.contains(when) && step_on.at(when) == apart; };
    series[i].length_seconds = is_step_on(day - 1) || is_step_on(day + 1) ? apart : step_on.at(day);
  }
}

}  // namespace roofyield
