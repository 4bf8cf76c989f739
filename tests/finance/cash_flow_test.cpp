#include "finance/cash_flow.hpp"

#include <gtest/gtest.h>

#include "tests/random.hpp"

namespace roofyield {
namespace {

std::vector<double> annuity(double outlay, int years, double each) {
  std::vector<double> flows(years + 1, each);
  flows[0] = -outlay;
  return flows;
}

TEST(Returns, OfTwoRatesTheOneThatAgreesWithTheNpvIsTaken) {
  const std::array flows{-1000., 2750., -1875.};  // Worth more than nothing only between 25 and 50%.
  EXPECT_NEAR(internal_rate_of_return(flows, 0.3), 0.5, 1e-12);
  EXPECT_NEAR(internal_rate_of_return(flows, 0.6), 0.5, 1e-12);
  EXPECT_FALSE(exists(internal_rate_of_return(flows, 0.06)));
}

TEST(CashFlow, TheIrrIsAboveTheDiscountRateExactlyWhenTheNpvIsPositive) {
  Random random(3);
  int with_rate = 0;
  for (int i = 0; i < 3000; ++i) {
    const FinanceTerms terms{.lifetime_years = random.whole(5, 30),
                             .discount_rate = random.between(0, 0.15),
                             .capex_per_kwp = 1000,
                             .inverter_life_years = random.whole(0, 12),
                             .inverter_cost_share = 0.2,
                             .loan_share = std::min(random.between(0, 1.2), 1.0),
                             .loan_rate = random.between(0, 0.1),
                             .loan_years = random.whole(1, 40)};
    const Appraisal result = CashFlowModel(terms).appraise({1, 1000, random.between(20, 300)});
    if (!exists(result.irr)) {
      ASSERT_TRUE(result.npv < 0 || terms.loan_share == 1) << i;
      continue;
    }
    ++with_rate;
    ASSERT_EQ(result.irr > terms.discount_rate, result.npv > 0) << i;
  }
  EXPECT_GT(with_rate, 2000);
}

TEST(Returns, ALossHasANegativeRateAndNoIncomeHasNone) {
  EXPECT_NEAR(internal_rate_of_return(annuity(1000, 25, 20), 0.06), -0.04748, 5e-6);
  EXPECT_FALSE(exists(internal_rate_of_return(annuity(1000, 25, -5), 0.06)));
  EXPECT_FALSE(exists(internal_rate_of_return(std::array{-1000., 100., -1000.}, 0.06)));
}

TEST(Returns, TheValueChangesSignAtTheRate) {
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    std::vector<double> flows = annuity(1000, random.whole(1, 60), std::pow(10, random.between(0, 5)));
    if (i % 2 == 0 && flows.size() > 15) flows[10] = -random.between(0, 500);
    const double rate = internal_rate_of_return(flows, 0.06);
    ASSERT_TRUE(exists(rate)) << i;
    const double step = 1e-9 * (1 + std::abs(rate));
    ASSERT_LT(net_present_value(flows, rate - step) * net_present_value(flows, rate + step), 0) << i;
  }
}

TEST(Returns, PaybackCountsWholeYearsBeforeAndAShareOfTheLast) {
  EXPECT_DOUBLE_EQ(payback_years(annuity(1000, 25, 400)), 2.5);
  EXPECT_DOUBLE_EQ(payback_years(annuity(1000, 2, 500)), 2);
  EXPECT_FALSE(exists(payback_years(annuity(1000, 25, 20))));
}

TEST(Returns, PaybackWithALoanWaitsForTheTotalToRecoverAndNeedsItToEndWell) {
  EXPECT_DOUBLE_EQ(payback_years(std::vector<double>{0, -10, -10, 40}), 2.5);
  EXPECT_DOUBLE_EQ(payback_years(std::vector<double>{0, 10, 10}), 0);
  EXPECT_FALSE(exists(payback_years(std::vector<double>{0, -10, 5})));
  EXPECT_FALSE(exists(payback_years(std::vector<double>{-10, 20, -30, 5})));
}

TEST(CashFlow, TwoYearsByHand) {
  const FinanceTerms terms{.lifetime_years = 2,
                           .discount_rate = 0.1,
                           .inflation = 0.05,
                           .escalation = 0.04,
                           .degradation = 0.005,
                           .capex_per_kwp = 500,
                           .om_per_kwp = 10,
                           .om_escalation = 0.03};
  const Appraisal result = CashFlowModel(terms).appraise({.capacity_kwp = 2, .energy_kwh = 3000, .savings = 720});
  // Year 1: 720 - 20. Year 2: 720 x 0.995 x 1.04 - 20.6 = 724.456.
  EXPECT_DOUBLE_EQ(result.capex, 1000);
  EXPECT_NEAR(result.npv, -1000 + 700 / 1.1 + 724.456 / 1.21, 1e-9);
  EXPECT_NEAR(result.irr, (700 + std::sqrt(700 * 700 + 4000 * 724.456)) / 2000 - 1, 1e-12);
  EXPECT_NEAR(result.payback_years, 1 + 300 / 724.456, 1e-12);
  EXPECT_NEAR(result.roi, 0.424456, 1e-12);
  EXPECT_NEAR(result.return_multiple, 1.424456, 1e-12);
  EXPECT_NEAR(result.lcoe, (1000 + 20 / 1.1 + 20.6 / 1.21) / (3000 * 1.05 / 1.1 + 2985 * 1.1025 / 1.21), 1e-12);
}

}  // namespace
}  // namespace roofyield
