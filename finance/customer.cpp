#include "finance/customer.hpp"

#include <algorithm>
#include <map>

namespace roofyield {

Customer::Customer(Tariff tariff, const std::optional<Load>& load)
    : tariff_(std::move(tariff)), blended_price_(tariff_.blended_price()), load_(load) {
  if (!load) return;
  std::map<Slot, std::uint16_t> numbers;
  for (int i = 0; i < hours_per_year; ++i) {
    const auto [slot, is_new] = numbers.try_emplace(slot_of(i), static_cast<std::uint16_t>(numbers.size()));
    if (is_new) {
      kinds_of_slot_.push_back(slot->first);
      metered_.emplace_back();
    }
    slots_.push_back(slot->second);
    Metered& own = metered_[slot->second];
    own.import_kwh += load->kwh[i];
    own.peak_kw = std::max<double>(own.peak_kw, load->kwh[i]);
    load_kwh_ += load->kwh[i];
  }
  for (std::size_t i = 0; i < runs_.size(); ++i) runs_[i] = make_runs(static_cast<BatteryMode>(i / 2), i % 2 == 1);
}

Customer::Slot Customer::slot_of(int hour) const {
  const auto month = std::ranges::upper_bound(first_hour, load()->wall_hour(hour)) - first_hour.begin() - 1;
  Slot slot{static_cast<std::uint8_t>(month), {}, {}};
  for (int i = 0; i < 4; ++i) {
    const int quarter = load()->wall_quarter(hour, i);
    const int day = quarter / quarters_per_day;
    const bool is_holiday = std::ranges::count(tariff_.holidays, day) > 0;
    const int kind = is_holiday ? static_cast<int>(DayKind::holiday) : std::max(load()->weekdays[day] - 4, 0);
    slot.periods[i] = tariff_.period_at[month][kind][quarter % quarters_per_day];
    slot.demand_periods[i] = tariff_.demand_period_at[month][kind][quarter % quarters_per_day];
  }
  return slot;
}

double Customer::bill(double price_factor, const ExportTerms& terms, const std::vector<Metered>& by_slot) const {
  const std::size_t periods = tariff_.periods.size();
  const std::size_t demand_periods = tariff_.demand_periods.size();
  // A search for the best size bills each roof many times.
  thread_local std::vector<Metered> by_period;
  thread_local std::vector<double> demand_peaks_kw;
  by_period.assign(12 * periods, {});
  demand_peaks_kw.assign(12 * demand_periods, 0);
  for (std::size_t i = 0; i < by_slot.size(); ++i) {
    const Slot& slot = kinds_of_slot_[i];
    const std::size_t parts = std::ranges::count(slot.periods, slot.periods[0]) == 4 ? 1 : 4;
    const double share = parts == 1 ? 1 : 0.25;
    for (std::size_t part = 0; part < parts; ++part) {
      Metered& own = by_period[slot.month * periods + slot.periods[part]];
      own.import_kwh += share * by_slot[i].import_kwh;
      own.export_kwh += share * by_slot[i].export_kwh;
      own.peak_kw = std::max(own.peak_kw, by_slot[i].peak_kw);
    }
    for (std::size_t part = 0; part < 4 && demand_periods > 0; ++part) {
      double& peak_kw = demand_peaks_kw[slot.month * demand_periods + slot.demand_periods[part]];
      peak_kw = std::max(peak_kw, by_slot[i].peak_kw);
    }
  }
  return yearly_bill(tariff_, price_factor, terms, by_period, demand_peaks_kw);
}

/// The dearest of its quarters, so that a battery serves the whole of a peak and never charges in one.
double Customer::price_of(const Slot& slot) const {
  double price = -unlimited;
  for (const std::uint8_t period : slot.periods) price = std::max(price, tariff_.periods[period].top_price());
  return price;
}

std::vector<HourRun> Customer::make_runs(BatteryMode mode, bool grid_charging) const {
  Monthly cheapest;
  Monthly dearest;
  cheapest.fill(unlimited);
  dearest.fill(-unlimited);
  for (const Slot& slot : kinds_of_slot_) {
    cheapest[slot.month] = std::min(cheapest[slot.month], price_of(slot));
    dearest[slot.month] = std::max(dearest[slot.month], price_of(slot));
  }
  std::vector<HourRun> runs;
  for (int i = 0; i < hours_per_year; ++i) {
    if (runs.empty() || runs.back().flows != slots_[i]) {
      using Battery = HourRun::Battery;
      const Slot& slot = kinds_of_slot_[slots_[i]];
      const double price = price_of(slot);
      const Battery battery = price == dearest[slot.month]                     ? Battery::free
                              : grid_charging && price == cheapest[slot.month] ? Battery::charge
                              : mode == BatteryMode::peak_only                 ? Battery::hold
                                                                               : Battery::free;
      runs.push_back({0, slots_[i], battery});
    }
    runs.back().end = static_cast<std::uint16_t>(i + 1);
  }
  return runs;
}

Customer::Daytime Customer::daytime(std::uint32_t lit_hours) const {
  Daytime day;
  day.night_peaks.resize(metered_.size());
  for (std::uint16_t i = 0; i < hours_per_year; ++i) {
    if ((lit_hours >> (i % 24) & 1) != 0) {
      day.hours.push_back(i);
    } else {
      day.night_peaks[slots_[i]] = std::max(day.night_peaks[slots_[i]], load()->kwh[i]);
    }
  }
  std::ranges::stable_sort(day.hours, {}, [&](std::uint16_t hour) { return slots_[hour]; });
  for (const std::uint16_t hour : day.hours) {
    day.load.push_back(load()->kwh[hour]);
    if (day.runs.empty() || day.runs.back().flows != slots_[hour])
      day.runs.push_back({0, slots_[hour], HourRun::Battery::free});
    day.runs.back().end = static_cast<std::uint16_t>(day.load.size());
  }
  return day;
}

}  // namespace roofyield
