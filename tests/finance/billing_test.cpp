#include <gtest/gtest.h>

#include "energy/yield/inverters.hpp"
#include "finance/sizing.hpp"
#include "formats/money_files.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

Hourly random_sun(Random& random) {
  Hourly pv{};
  for (int i = 0; i < hours_per_year; ++i)
    pv[i] = static_cast<float>(std::max(0.0, std::sin((i % 24 - 5.5) / 4)) * random.between(0.2, 0.9));
  return pv;
}

/// A customer, and one profile of PV that may have a catalogue's inverters.
struct Situation final : BillingCase, Generator {
  const Hourly* pv = nullptr;
  double yield_kwh_kwp = 0;
  const std::vector<Inverter>* inverters = nullptr;

  std::span<const Hourly> profiles() override { return {pv, 1}; }
  Supply supply(double kwp) override {
    if (inverters == nullptr) return UniformGenerator(yield_kwh_kwp, pv).supply(kwp);
    return {{kwp}, choose_inverters(*inverters, kwp, 1.25).ac_kw()};
  }
  void give_to(FirstYearModel& model) {
    model.set_case(*this);
    model.set_generator(*this);
  }
};

Situation situation_of(const Tariff& tariff, const Load& load, const Hourly& pv) {
  Situation situation;
  situation.customer = std::make_shared<const Customer>(tariff, load);
  situation.battery = {0.95, 0.9, 0.8, 0.5};
  situation.pv = &pv;
  situation.yield_kwh_kwp = std::accumulate(pv.begin(), pv.end(), 0.0);
  return situation;
}

Load load_of(const char* shape) { return make_load(read_load_shape(shape), {.noise = 0.3}, false); }

/// A year with the same purchases each month, and `exports` in January.
double bill_of(const Tariff& tariff, ExportTerms terms, double imports, double exports) {
  std::vector<Metered> metered(12, {imports});
  metered[0].export_kwh = exports;
  return yearly_bill(tariff, 1, terms, metered);
}

TEST(Bill, AnHourThatCrossesABlockIsSplit) {
  const Tariff::Period period{"", {{100, 0.10}, {unlimited, 0.20}}};
  EXPECT_NEAR(period.cost(99 + 3) - period.cost(99), 0.50, 1e-12);
}

TEST(Bill, EachExportSchemeByHand) {
  Tariff tariff = Tariff::flat(2);
  tariff.fixed_per_month = 5;
  EXPECT_DOUBLE_EQ(bill_of(tariff, {ExportScheme::none, 1}, 100, 500), 2460);
  EXPECT_DOUBLE_EQ(bill_of(tariff, {ExportScheme::net_billing, 1}, 100, 500), 1960);
  EXPECT_DOUBLE_EQ(bill_of(tariff, {ExportScheme::net_billing, 1}, 100, 5000), 60);
  EXPECT_DOUBLE_EQ(bill_of(tariff, {ExportScheme::feed_in, 1}, 100, 5000), -2540);
  EXPECT_DOUBLE_EQ(bill_of(tariff, {ExportScheme::net_metering, 1}, 100, 500), 1460);
  EXPECT_DOUBLE_EQ(bill_of(tariff, {ExportScheme::net_metering, 0.5}, 100, 1400), -40);
}

TEST(Bill, TheBlendedPriceTakesTheStatedShares) {
  EXPECT_NEAR(read_tariff("vietnam-manufacturing-110kv").blended_price(), 1811 * 0.6 + 3266 * 0.25 + 1146 * 0.15, 1e-9);
  EXPECT_NEAR(read_tariff("thailand-mgs").blended_price(), (13 * 4.21 + 11 * 2.63) / 24, 1e-9);
}

TEST(Battery, GivesNothingWithoutPvOnAFlatPrice) {
  const Hourly dark{};
  for (const bool grid_charging : {false, true}) {
    Situation situation = situation_of(Tariff::flat(0.2), load_of("commercial-day"), dark);
    situation.load_scale = 5000;
    situation.battery.grid_charging = grid_charging;
    FirstYearModel model;
    situation.give_to(model);
    const FirstYear year = model.evaluate({0, 10});
    EXPECT_EQ(year.savings, 0);
    EXPECT_DOUBLE_EQ(year.import_kwh, model.load_kwh());
  }
}

struct Ledger {
  double imported = 0, exported = 0, curtailed = 0, charged = 0, discharged = 0, stored = 0;
};

/// The rules of docs/load.md, hour by hour, with the state of charge as it is in the cells. The tariff is EVN's.
Ledger by_the_book(const Situation& situation, const SystemSize& size) {
  const BatteryTerms& terms = situation.battery;
  const double power = size.battery_kwh * terms.kw_per_kwh;
  Ledger ledger;
  for (int i = 0; i < hours_per_year; ++i) {
    const int hour = i % 24;
    const bool off_peak = hour >= 22 || hour < 4;
    const bool peak = i / 24 % 7 < 6 && ((hour >= 9 && hour < 11) || (hour >= 17 && hour < 20));
    const double surplus = (*situation.pv)[i] * size.pv_kwp - situation.customer->load()->kwh[i] * situation.load_scale;
    const bool from_grid = terms.grid_charging && off_peak;
    const double room = (size.battery_kwh * terms.depth_of_discharge - ledger.stored) / terms.charge_efficiency;
    const double in = std::min({from_grid ? power : std::max(surplus, 0.0), power, room});
    const bool may_give = !from_grid && (peak || terms.mode == BatteryMode::self_consumption);
    const double out =
        may_give ? std::min({std::max(-surplus, 0.0), power, ledger.stored * terms.discharge_efficiency}) : 0;
    ledger.stored += in * terms.charge_efficiency - out / terms.discharge_efficiency;
    ledger.charged += in;
    ledger.discharged += out;
    const double left = surplus - in + out;
    ledger.imported += std::max(-left, 0.0);
    ledger.exported += std::clamp(left, 0.0, situation.exports.limit_kw);
    ledger.curtailed += std::max(left - situation.exports.limit_kw, 0.0);
  }
  return ledger;
}

TEST(Battery, EnergyBalancesInEveryMode) {
  Random random(1);
  FirstYearModel model;
  for (int i = 0; i < 40; ++i) {
    const Hourly pv = random_sun(random);
    Situation situation = situation_of(read_tariff("vietnam-business-lv"),
                                       load_of(i % 3 == 0 ? "commercial-day" : "residential-evening"), pv);
    situation.load_scale = random.between(2000, 20000);
    situation.exports.limit_kw = random.between(0, 8);
    situation.battery = {random.between(0.8, 1), random.between(0.8, 1),          random.between(0.5, 1),
                         random.between(0.1, 1), static_cast<BatteryMode>(i % 2), i % 4 >= 2};
    const SystemSize size{random.between(0, 15), i % 5 == 0 ? 0 : random.between(1, 30)};
    situation.give_to(model);
    const FirstYear year = model.evaluate(size);
    const Ledger ledger = by_the_book(situation, size);
    const double lost = ledger.charged * (1 - situation.battery.charge_efficiency) +
                        ledger.discharged * (1 / situation.battery.discharge_efficiency - 1);
    const double slack = 1e-5 * (model.load_kwh() + year.energy_kwh);
    ASSERT_NEAR(year.energy_kwh + year.import_kwh,
                model.load_kwh() + year.export_kwh + ledger.curtailed + lost + ledger.stored, slack)
        << i;
    ASSERT_NEAR(year.import_kwh, ledger.imported, slack) << i;
    ASSERT_NEAR(year.used_kwh, year.energy_kwh - ledger.exported - ledger.curtailed, slack) << i;
  }
}

TEST(Inverters, ReachTheRatioAndTakeAllThePv) {
  const std::vector<Inverter> catalogue{{"a", 10, 15}, {"b", 30, 36}, {"c", 50, 75}};
  EXPECT_EQ(choose_inverters(catalogue, 100, 1.25).describe(), "1 x c + 1 x b");
  EXPECT_EQ(choose_inverters(catalogue, 125, 1.25).describe(), "2 x c");
  EXPECT_EQ(choose_inverters(catalogue, 40, 2).describe(), "1 x c");
  EXPECT_EQ(choose_inverters(catalogue, 3, 1.25).ac_kw(), 10);
}

TEST(Load, WorkingDaysAndModifiersByHand) {
  LoadShape shape{.working_days = parse_weekdays("mon-fri")};
  shape.hours.fill(1);
  const Load plain = make_load(shape, {}, true);
  // A January that starts on a Monday has 23 working days.
  EXPECT_NEAR(plain.kwh[0], 1 / 12.0 / (23 + 8 * 0.15) / 24, 1e-10);
  EXPECT_NEAR(plain.kwh[5 * 24] / plain.kwh[0], 0.15, 1e-6);
  const Load more = make_load(shape, {.cooling = true, .ev = true, .heat_pump = true, .machinery = true}, true);
  for (const auto& [hour, factor] :
       {std::pair(3, 1.05), {19, 1.05 * 1.15}, {13, 1.05 * 1.15}, {first_hour[4] + 13, 1.05 * 1.15 * 1.2}}) {
    EXPECT_NEAR(more.kwh[hour] / plain.kwh[hour], factor, 1e-6);
  }
  EXPECT_EQ(make_load(shape, {.noise = 0.1}, true).kwh, make_load(shape, {.noise = 0.1}, true).kwh);
  EXPECT_NE(make_load(shape, {.noise = 0.1}, true).kwh, make_load(shape, {.noise = 0.1, .seed = 2}, true).kwh);
}

TEST(Sizing, FindsWhatBruteForceFinds) {
  Random random(2);
  FirstYearModel model;
  const std::vector<Inverter> inverters = read_inverters("generic");
  int inside = 0;
  for (int i = 0; i < 60; ++i) {
    const Hourly pv = random_sun(random);
    Situation situation =
        situation_of(read_tariff(std::array{"thailand-residential", "thailand-sgs-tou", "thailand-mgs"}[i % 3]),
                     load_of(i % 2 == 0 ? "thailand-mgs" : "residential-evening"), pv);
    situation.load_scale = random.between(3000, 20000);
    situation.exports = {static_cast<ExportScheme>(i % 4), random.between(0, 2),
                         i % 5 == 0 ? random.between(0, 5) : missing};
    if (i % 7 == 0) situation.inverters = &inverters;
    situation.give_to(model);
    const CashFlowModel cash({.lifetime_years = 25,
                              .discount_rate = 0.07,
                              .capex_per_kwp = random.between(25000, 90000),
                              .capex_fixed = random.between(0, 9000),
                              .battery_per_kwh = random.between(2000, 15000),
                              .tax_rate = i % 2 * 0.2,
                              .depreciation_years = 20});
    const SearchTerms terms{.objective = static_cast<Objective>(i % 10 < 8 ? 0 : i % 10 - 7),
                            .step_kwp = 0.1,
                            .battery_kwh_per_kwp = {0.5, 2}};
    const double roof_kwp = random.between(1, 30);
    const auto score = [&](const Candidate& candidate) {
      const Appraisal result = cash.appraise(candidate.project());
      return value_or(std::array{result.npv, result.irr, 1 / result.payback_years}[static_cast<int>(terms.objective)],
                      0);
    };

    std::vector<SystemSize> sizes;
    for (const double ratio : {0.0, 0.5, 2.0}) {
      for (int step = 1; step < 10 * roof_kwp + 1; ++step)
        sizes.push_back({std::min(step / 10.0, roof_kwp), ratio * std::min(step / 10.0, roof_kwp)});
    }
    std::vector<FirstYear> years(sizes.size());
    model.evaluate(sizes, years);
    double best = 0;
    for (std::size_t k = 0; k < sizes.size(); ++k) best = std::max(best, score({sizes[k], years[k]}));
    const Sizing found = find_best_size(model, cash, terms, situation.yield_kwh_kwp, {roof_kwp});
    ASSERT_NEAR(score(found.best), best, best * (terms.objective == Objective::npv ? 1e-12 : 1e-4)) << i;
    inside += found.limit == SizeLimit::inside ? 1 : 0;
  }
  EXPECT_GT(inside, 20);
}

}  // namespace
}  // namespace roofyield
