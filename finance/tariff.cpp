#include "finance/tariff.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

using Counts = std::array<int, quarters_per_day>;

/// "04:00-09:00, 20:00-22:00"
template <class Passes>
std::string spans_where(const Counts& counts, Passes passes) {
  std::vector<std::string> spans;
  for (const auto* from = counts.begin(); (from = std::find_if(from, counts.end(), passes)) != counts.end();) {
    const auto* to = std::find_if_not(from, counts.end(), passes);
    const auto clock = [&](const int* at) {
      return fmt::format("{:02}:{:02}", (at - counts.begin()) / 4, (at - counts.begin()) % 4 * 15);
    };
    spans.push_back(clock(from) + '-' + clock(to));
    from = to;
  }
  return join(spans);
}

void check_each_hour_once(const std::array<std::array<Counts, 4>, 12>& counts, std::size_t kinds) {
  std::map<std::string, std::vector<std::string>> months_by_fault;
  for (std::size_t month = 0; month < 12; ++month) {
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      const std::string none = spans_where(counts[month][kind], [](int count) { return count == 0; });
      const std::string many = spans_where(counts[month][kind], [](int count) { return count > 1; });
      if (!none.empty())
        months_by_fault[fmt::format("{} {} is missing", day_kind_names[kind], none)].push_back(
            std::to_string(month + 1));
      if (!many.empty())
        months_by_fault[fmt::format("{} {} overlaps", day_kind_names[kind], many)].push_back(std::to_string(month + 1));
    }
  }
  std::string faults;
  for (const auto& [fault, months] : months_by_fault)
    faults += "\n  " + fault + (months.size() == 12 ? "" : " in months " + join(months));
  if (!faults.empty()) throw UsageError("the schedule must give each hour exactly once:{}", faults);
}

/// Exports cancel imports of the same period, month after month. Leaves what is billed, and returns the year's surplus.
double bank_exports(std::size_t period, std::size_t periods, std::vector<Metered>& metered) {
  Monthly net_kwh{};
  for (std::size_t month = 0; month < 12; ++month)
    net_kwh[month] = metered[month * periods + period].import_kwh - metered[month * periods + period].export_kwh;
  double bank_kwh = 0;
  // The first time round only fills the bank that the year starts with.
  for (std::size_t i = 0; i < 24; ++i) {
    metered[i % 12 * periods + period].import_kwh = total(net_kwh) > 0 ? std::max(net_kwh[i % 12] - bank_kwh, 0.0) : 0;
    bank_kwh = std::max(bank_kwh - net_kwh[i % 12], 0.0);
  }
  return std::max(-total(net_kwh), 0.0);
}

double energy_charges(const Tariff& tariff, std::size_t month, std::span<const Metered> by_period) {
  double all_kwh = 0;
  for (const Metered& own : by_period) all_kwh += own.import_kwh;
  double charges = tariff.surcharge_per_kwh[month] * all_kwh;
  for (std::size_t i = 0; i < by_period.size(); ++i) {
    const Tariff::Period& period = tariff.periods[i];
    const double own_kwh = by_period[i].import_kwh;
    if (!tariff.shares_blocks && !period.has_daily_blocks) {
      charges += period.cost(own_kwh);
    } else if (own_kwh > 0) {
      const double counted_kwh =
          (tariff.shares_blocks ? all_kwh : own_kwh) / (period.has_daily_blocks ? days_in_month[month] : 1);
      charges += own_kwh * period.cost(counted_kwh) / counted_kwh;
    }
  }
  return charges;
}

double demand_charges(const Tariff& tariff, std::size_t month, std::span<const Metered> by_period,
                      std::span<const double> demand_peaks_kw) {
  double charges = 0;
  double peak_kw = 0;
  for (std::size_t i = 0; i < by_period.size(); ++i) {
    charges += tariff.periods[i].demand_per_kw * by_period[i].peak_kw;
    peak_kw = std::max(peak_kw, by_period[i].peak_kw);
  }
  const std::size_t count = tariff.demand_periods.size();
  for (std::size_t i = 0; i < count; ++i)
    charges += Tariff::cost_in(tariff.demand_periods[i], demand_peaks_kw[month * count + i]);
  return charges + tariff.demand_per_kw * peak_kw + Tariff::cost_in(tariff.monthly_demand[month], peak_kw);
}

}  // namespace

double Tariff::cost_in(const Blocks& blocks, double amount) {
  double cost = 0;
  double from = 0;
  for (const Block& block : blocks) {
    cost += (std::min(amount, block.up_to) - from) * block.price;
    if (amount <= block.up_to) break;
    from = block.up_to;
  }
  return cost;
}

void Tariff::set_schedule(const std::vector<Rule>& rules) {
  std::array<std::array<Counts, 4>, 12> counts{};
  bool names_holidays = false;
  for (const Rule& rule : rules) {
    const int quarters = (rule.to_quarter - rule.from_quarter + quarters_per_day - 1) % quarters_per_day + 1;
    for (const int month : rule.months) {
      for (const DayKind day : rule.days) {
        names_holidays |= day == DayKind::holiday && rule.days.size() < day_kind_names.size();
        for (int quarter = rule.from_quarter; quarter < rule.from_quarter + quarters; ++quarter) {
          ++counts[month][static_cast<std::size_t>(day)][quarter % quarters_per_day];
          period_at[month][static_cast<std::size_t>(day)][quarter % quarters_per_day] =
              static_cast<std::uint8_t>(rule.period);
        }
      }
    }
  }
  check_each_hour_once(counts, names_holidays ? 4 : 3);
  if (names_holidays) return;
  for (auto& month : period_at)
    month[static_cast<std::size_t>(DayKind::holiday)] = month[static_cast<std::size_t>(DayKind::sunday)];
}

double Tariff::blended_price() const {
  double price = 0;
  if (periods.size() == 1 && total(surcharge_per_kwh) == 0) return periods[0].top_price();
  if (exists(periods[0].blend_share)) {
    for (const Period& period : periods) price += period.blend_share * period.top_price();
    return price;
  }
  for (int month = 0; month < 12; ++month) {
    for (int kind = 0; kind < 3; ++kind) {
      for (const std::uint8_t period : period_at[month][kind])
        price += (periods[period].top_price() + surcharge_per_kwh[month]) * (kind == 0 ? 5 : 1) * days_in_month[month];
    }
  }
  return price / 7 / (4 * hours_per_year);
}

double yearly_bill(const Tariff& tariff, double price_factor, const ExportTerms& terms,
                   std::span<const Metered> metered, std::span<const double> demand_peaks_kw) {
  const std::size_t periods = tariff.periods.size();
  double paid_kwh = 0;
  std::vector<Metered> netted;
  if (terms.scheme == ExportScheme::net_metering) {
    netted.assign(metered.begin(), metered.end());
    for (std::size_t period = 0; period < periods; ++period) paid_kwh += bank_exports(period, periods, netted);
    metered = netted;
  } else if (terms.scheme != ExportScheme::none) {
    for (const Metered& own : metered) paid_kwh += own.export_kwh;
  }

  double charges = 0;
  double offsettable = 0;
  for (std::size_t month = 0; month < 12; ++month) {
    const std::span<const Metered> by_period = metered.subspan(month * periods, periods);
    const double other = tariff.fixed_per_month + demand_charges(tariff, month, by_period, demand_peaks_kw);
    const double whole = other + price_factor * energy_charges(tariff, month, by_period);
    charges += std::max(whole, tariff.least_per_month);
    offsettable += std::max(whole - std::max(other, tariff.least_per_month), 0.0);
  }
  const double pay = paid_kwh * terms.price_per_kwh;
  if (terms.scheme == ExportScheme::net_billing)
    return std::max(charges - std::min(pay, offsettable), tariff.least_per_year);
  return std::max(charges, tariff.least_per_year) - pay;
}

}  // namespace roofyield
