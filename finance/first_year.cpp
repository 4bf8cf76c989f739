#include "finance/first_year.hpp"

#include <algorithm>
#include <cmath>

#include "core/vector_math.hpp"

namespace roofyield {
namespace {

constexpr double no_limit_kw = 1e30;

ROOFYIELD_VECTORISED std::uint32_t lit_hours_of(const Hourly& pv) {
  std::array<float, 24> brightest{};
  for (std::size_t day = 0; day < days_per_year; ++day) {
#pragma omp simd
    for (std::size_t hour = 0; hour < 24; ++hour) brightest[hour] = most(brightest[hour], pv[day * 24 + hour]);
  }
  std::uint32_t lit = 0;
  for (int hour = 0; hour < 24; ++hour) lit |= (brightest[hour] > 0 ? 1U : 0U) << hour;
  return lit;
}

/// Copies those hours to `out`, and returns their sum.
float gather(const float* pv, std::span<const std::uint16_t> hours, float* out) {
  std::array<float, 4> sums{};
  std::size_t i = 0;
  for (; i + 4 <= hours.size(); i += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += out[i + k] = pv[hours[i + k]];
  }
  for (; i < hours.size(); ++i) sums[0] += out[i] = pv[hours[i]];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

void FirstYearModel::settle(const Situation& situation) {
  situation_ = situation;
  const Customer& customer = *situation.customer;
  load_kwh_ = bill_before_ = missing;
  if (customer.load() == nullptr) return;
  // Systems are shrunk by the load's scale, which spares scaling every hour of the load.
  scale_ = std::max(situation.load_scale, 1e-12);
  load_kwh_ = customer.load_kwh() * situation.load_scale;
  metered_ = customer.metered();
  for (Metered& own : metered_) own = {own.import_kwh * scale_, 0, own.peak_kw * scale_};
  bill_before_ = yearly_bill(customer.tariff(), situation.price_factor, situation.exports, metered_);
  const std::uint32_t lit = lit_hours_of(*situation.pv);
  daytime_ = &daytimes_.get({situation.customer, lit},
                            hash_of({static_cast<double>(lit), customer.blended_price(), customer.load()->kwh[12]}),
                            [&] { return customer.daytime(lit); });
  daytime_pv_.resize(daytime_->hours.size());
  pv_by_slot_.assign(metered_.size(), 0);
  std::size_t start = 0;
  for (const HourRun& run : daytime_->runs) {
    pv_by_slot_[run.flows] =
        gather(situation.pv->data(), std::span(daytime_->hours).subspan(start, run.end - start), &daytime_pv_[start]);
    start = run.end;
  }
}

double FirstYearModel::ac_kw(double pv_kwp) const {
  return situation_.inverters != nullptr
             ? choose_inverters(*situation_.inverters, pv_kwp, situation_.dc_ac_ratio).ac_kw()
             : no_limit_kw;
}

FirstYear FirstYearModel::by_fixed_share(const SystemSize& size) const {
  double energy_kwh = size.pv_kwp * situation_.yield_kwh_kwp;
  if (situation_.inverters != nullptr) {
    const double limit_kw = ac_kw(size.pv_kwp);
    for (const float hour : *situation_.pv) energy_kwh -= std::max(hour * size.pv_kwp - limit_kw, 0.0);
  }
  return at_share(energy_kwh, situation_.self_consumption);
}

FirstYear FirstYearModel::at_share(double energy_kwh, double self_consumption) const {
  FirstYear year{.energy_kwh = energy_kwh, .used_kwh = energy_kwh * self_consumption};
  year.export_kwh = year.energy_kwh - year.used_kwh;
  const double price = situation_.customer->blended_price() * situation_.price_factor;
  const ExportScheme scheme = situation_.exports.scheme;
  const double export_price = scheme == ExportScheme::none           ? 0
                              : scheme == ExportScheme::net_metering ? price
                                                                     : situation_.exports.price_per_kwh;
  year.savings = year.used_kwh * price + year.export_kwh * export_price;
  if (scheme == ExportScheme::feed_in) year.feed_in = year.export_kwh * export_price;
  return year;
}

void FirstYearModel::run_hours(std::span<const SystemSize> sizes, bool with_battery) {
  const BatteryTerms& battery = situation_.battery;
  const auto shrunk = [&](double value) { return static_cast<float>(std::min(value / scale_, no_limit_kw)); };
  Systems systems{.count = sizes.size(),
                  .round_trip = static_cast<float>(battery.charge_efficiency * battery.discharge_efficiency),
                  .export_limit_kw = shrunk(value_or(situation_.exports.limit_kw, no_limit_kw))};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    systems.pv_kwp[i] = shrunk(sizes[i].pv_kwp);
    systems.ac_kw[i] = shrunk(ac_kw(sizes[i].pv_kwp));
    systems.deliverable_kwh[i] =
        shrunk(sizes[i].battery_kwh * battery.depth_of_discharge * battery.discharge_efficiency);
    systems.battery_kw[i] = shrunk(sizes[i].battery_kwh * battery.kw_per_kwh);
  }
  const Customer& customer = *situation_.customer;
  is_unlimited_ = !with_battery && situation_.inverters == nullptr && !exists(situation_.exports.limit_kw);
  flows_.resize(metered_.size());
  for (Flows& flows : flows_) is_unlimited_ ? flows.avoided.fill(0) : void(flows = {});
  if (with_battery) {
    dispatch_with_battery(systems, situation_.pv->data(), customer.load()->kwh.data(),
                          customer.runs(battery.mode, battery.grid_charging), flows_.data());
    return;
  }
  for (std::size_t i = 0; i < flows_.size(); ++i) flows_[i].peak.fill(daytime_->night_peaks[i]);
  (is_unlimited_ ? dispatch_unlimited : dispatch_direct)(systems, daytime_pv_.data(), daytime_->load.data(),
                                                         daytime_->runs, flows_.data());
}

FirstYear FirstYearModel::read_lane(std::size_t lane, const SystemSize& size) {
  const Customer& customer = *situation_.customer;
  FirstYear year{.import_kwh = 0};
  double spilled_kwh = 0;
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const Flows& flows = flows_[i];
    const double avoided = flows.avoided[lane] * scale_;
    const double spilled =
        is_unlimited_ ? std::max(pv_by_slot_[i] * size.pv_kwp - avoided, 0.0) : flows.spilled[lane] * scale_;
    metered_[i] = {std::max(customer.metered()[i].import_kwh * scale_ - avoided, 0.0),
                   is_unlimited_ ? spilled : flows.exported[lane] * scale_, flows.peak[lane] * scale_};
    year.energy_kwh += flows.generated[lane] * scale_;
    spilled_kwh += spilled;
    year.import_kwh += metered_[i].import_kwh;
    year.export_kwh += metered_[i].export_kwh;
  }
  if (situation_.inverters == nullptr) year.energy_kwh = size.pv_kwp * situation_.yield_kwh_kwp;
  year.used_kwh = std::max(year.energy_kwh - spilled_kwh, 0.0);
  year.curtailed_kwh = std::max(spilled_kwh - year.export_kwh, 0.0);
  if (situation_.exports.scheme == ExportScheme::feed_in)
    year.feed_in = year.export_kwh * situation_.exports.price_per_kwh;
  year.savings = bill_before_ - yearly_bill(customer.tariff(), situation_.price_factor, situation_.exports, metered_);
  return year;
}

void FirstYearModel::evaluate(std::span<const SystemSize> sizes, std::span<FirstYear> years) {
  if (situation_.customer->load() == nullptr) {
    std::ranges::transform(sizes, years.begin(), [&](const SystemSize& size) { return by_fixed_share(size); });
    return;
  }
  while (!sizes.empty()) {
    const bool with_battery = sizes[0].battery_kwh > 0;
    std::size_t count = 1;
    while (count < std::min(sizes.size(), dispatch_lanes) && (sizes[count].battery_kwh > 0) == with_battery) ++count;
    run_hours(sizes.first(count), with_battery);
    for (std::size_t lane = 0; lane < count; ++lane) years[lane] = read_lane(lane, sizes[lane]);
    sizes = sizes.subspan(count);
    years = years.subspan(count);
  }
}

FirstYear FirstYearModel::evaluate(const SystemSize& size) {
  FirstYear year;
  evaluate({&size, 1}, {&year, 1});
  return year;
}

}  // namespace roofyield
