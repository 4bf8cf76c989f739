#include "finance/battery_bound.hpp"

#include <gtest/gtest.h>

#include "finance/sizing.hpp"
#include "formats/money_files.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

/// One or two profiles under broken cloud, which makes a battery fill several times a day.
class CloudyRoof final : public Generator {
 public:
  explicit CloudyRoof(Random& random) : hours_(random.whole(1, 2)), ac_per_kwp_(random.between(0.4, 1.2)) {
    const double dullest = random.between(0, 0.9);
    double dawn_h = 5.5;
    for (Hourly& hours : hours_) {
      for (int i = 0; i < hours_per_year; ++i)
        hours[i] = static_cast<float>(std::max(0.0, std::sin((i % 24 - dawn_h) / 4)) * random.between(dullest, 0.9));
      dawn_h += 1.5;
    }
  }

  std::span<const Hourly> profiles() override { return hours_; }
  /// The second profile takes what is over 5 kWp.
  Supply supply(double kwp) override {
    const double first_kwp = hours_.size() == 1 ? kwp : std::min(kwp, 5.0);
    return {{first_kwp, kwp - first_kwp}, kwp * ac_per_kwp_};
  }

 private:
  std::vector<Hourly> hours_;
  double ac_per_kwp_;
};

/// Each has prices near 4 a kWh.
std::vector<std::shared_ptr<const Customer>> varied_customers() {
  Tariff minimum = read_tariff("thailand-mgs");
  minimum.least_per_month = 1500;
  minimum.surcharge_per_kwh.fill(0.4);
  minimum.periods[0].demand_per_kw = 200;
  minimum.monthly_demand.fill({{1, 20}, {unlimited, 300}});
  std::vector<std::shared_ptr<const Customer>> customers;
  for (const Tariff& tariff : {Tariff::flat(4), read_tariff("thailand-residential"), read_tariff("thailand-sgs-tou"),
                               read_tariff("thailand-mgs"), minimum}) {
    for (const char* shape : {"thailand-mgs", "residential-evening"})
      customers.push_back(std::make_shared<Customer>(tariff, make_load(read_load_shape(shape), {.noise = 0.3}, false)));
  }
  return customers;
}

BillingCase random_billing(Random& random) {
  static const auto customers = varied_customers();
  return {.customer = customers[random.whole(0, static_cast<int>(customers.size()) - 1)],
          .load_scale = random.between(2000, 20000),
          .price_factor = random.between(0.7, 1.5),
          .exports = {static_cast<ExportScheme>(random.whole(0, 3)), random.between(0, 5),
                      random.whole(0, 3) == 0 ? random.between(0, 5) : missing},
          .battery = {random.between(0.8, 1), random.between(0.8, 1), random.between(0.5, 1), random.between(0.1, 1),
                      static_cast<BatteryMode>(random.whole(0, 1))}};
}

FinanceTerms random_finance(Random& random) {
  return {.lifetime_years = 25,
          .discount_rate = random.between(0.02, 0.1),
          .escalation = random.between(0, 0.04),
          .export_escalation = random.between(0, 0.04),
          .degradation = 0.005,
          .capex_per_kwp = random.between(25000, 60000),
          .battery_per_kwh = random.between(0, 25000),
          .subsidy_share = random.between(0, 0.3),
          .subsidy_per_kwp = random.whole(0, 9) == 0 ? 50000.0 : 0,
          .om_share = 0.01,
          .battery_life_years = 10,
          .battery_cost_share = 0.6,
          .loan_share = random.whole(0, 1) * 0.6,
          .loan_rate = 0.05,
          .loan_years = 10,
          .tax_rate = random.whole(0, 1) * 0.3,
          .depreciation_years = 10};
}

TEST(BatteryBound, NoDispatchedBatteryAddsMore) {
  Random random(11);
  FirstYearModel model;
  int ruled_out = 0;
  for (int i = 0; i < 300; ++i) {
    CloudyRoof roof(random);
    model.set_case(random_billing(random));
    model.set_generator(roof);
    ASSERT_TRUE(BatteryBound::holds_for(model.billing()));
    const CashFlowModel cash(random_finance(random));
    const double from_kwp = random.between(0.5, 15);
    const double to_kwp = from_kwp * (i % 2 == 0 ? 1 : random.between(1, 3));
    const double ratio = std::exp(random.between(-4, 1.5));
    const double most_added = BatteryBound(model, cash).most_npv_added(from_kwp, to_kwp, ratio);
    const auto npv = [&](SystemSize size) { return cash.npv(Candidate{size, model.evaluate(size)}.project()); };
    for (const double kwp : {from_kwp, random.between(from_kwp, to_kwp), to_kwp}) {
      // The slack is for sums in single precision.
      ASSERT_LE(npv({kwp, kwp * ratio}) - npv({kwp, 0}), most_added + 1e-5 * model.bill_before()) << i;
    }
    ruled_out += most_added < 0 ? 1 : 0;
  }
  EXPECT_GT(ruled_out, 100);
}

TEST(BatteryBound, PassingOverBatteriesChangesNoResult) {
  Random random(12);
  FirstYearModel model;
  int with_battery = 0;
  int without_battery = 0;
  for (int i = 0; i < 200; ++i) {
    CloudyRoof roof(random);
    BillingCase billing = random_billing(random);
    billing.exports.price_per_kwh /= 2;
    billing.battery.grid_charging = i % 10 == 0;
    model.set_case(billing);
    model.set_generator(roof);
    FinanceTerms finance = random_finance(random);
    if (i % 4 == 0) finance.capex_by_size = CostCurve("3=60000,10=40000,30=30000");
    const CashFlowModel cash(finance);
    const SearchTerms terms{.battery_kwh_per_kwp = {0.25, 0.5, 1, 2}};
    const RoofLimits limits{i % 7 == 0 ? missing : random.between(1, 60), i % 2 == 0 ? 0.5 : missing};
    std::vector<Candidate> tried;
    const Sizing plain = find_best_size(model, cash, terms, 1500, limits, &tried);
    const Sizing quick = find_best_size(model, cash, terms, 1500, limits);
    ASSERT_EQ(quick.best.size.pv_kwp, plain.best.size.pv_kwp) << i;
    ASSERT_EQ(quick.best.size.battery_kwh, plain.best.size.battery_kwh) << i;
    ASSERT_EQ(quick.best.year.savings, plain.best.year.savings) << i;
    ASSERT_EQ(quick.limit, plain.limit) << i;
    ++(plain.best.size.battery_kwh > 0 ? with_battery : without_battery);
  }
  EXPECT_GT(with_battery, 20);
  EXPECT_GT(without_battery, 20);
}

TEST(BatteryBound, IsNotUsedWhereABatteryCanGainInOtherWays) {
  const auto holds = [](const Tariff& tariff, bool grid_charging) {
    return BatteryBound::holds_for(
        {.customer = std::make_shared<Customer>(tariff, std::nullopt), .battery = {.grid_charging = grid_charging}});
  };
  Tariff shared = Tariff::flat(1);
  shared.shares_blocks = true;
  EXPECT_TRUE(holds(Tariff::flat(1), false));
  EXPECT_FALSE(holds(Tariff::flat(1), true));
  EXPECT_FALSE(holds(Tariff::flat(-1), false));
  EXPECT_FALSE(holds(shared, false));
}

}  // namespace
}  // namespace roofyield
