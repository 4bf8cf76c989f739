#include "study/site/site_study.hpp"

#include <gtest/gtest.h>

#include "core/error.hpp"
#include "tests/settings.hpp"

namespace roofyield {
namespace {

/// A yield of 1,400, a price of 0.2 and a cost of 1,000 a kWp, in ten years in which nothing changes.
Assessment answer_to(std::initializer_list<const char*> assignments, const SiteQuestion& question = {}) {
  Settings settings =
      settings_of({"energy.yield_kwh_kwp=1400", "tariff.price_per_kwh=0.2", "finance.capex_per_kwp=1000",
                   "finance.om_per_kwp=0", "finance.discount_rate=0", "finance.inflation=0", "tariff.escalation=0",
                   "system.degradation=0", "finance.lifetime_years=10"});
  for (const char* assignment : assignments) settings.apply_assignment(assignment);
  const SiteSources sources({{Method::given}}, settings);
  return SiteStudy(sources).answer(question, settings).value;
}

TEST(SiteStudy, FiveKwpSaveTheirEnergyAtThePrice) {
  const Assessment answer = answer_to({"system.capacity_kwp=5"});
  EXPECT_NEAR(answer.chosen.year.energy_kwh, 7000, 1e-9);
  EXPECT_NEAR(answer.appraisal.npv, 10 * 1400 - 5000, 1e-6);
  EXPECT_NEAR(answer.appraisal.payback_years, 5000.0 / 1400, 1e-9);
  EXPECT_NEAR(answer.variants[1].savings, 0.5 * 1400, 1e-9);
}

TEST(SiteStudy, TheSystemIsOneKwpUnlessAnAreaOrACapacityIsSet) {
  EXPECT_EQ(answer_to({}).chosen.size.pv_kwp, 1);
  EXPECT_NEAR(answer_to({"roof.area_m2=80"}).chosen.size.pv_kwp, 80 * 0.5 * 0.2, 1e-9);
}

TEST(SiteStudy, ASearchFillsARoofThatPaysAndNeedsABound) {
  const Assessment answer = answer_to({"roof.area_m2=80"}, {.find_size = true});
  EXPECT_NEAR(answer.chosen.size.pv_kwp, 8, 1e-9);
  EXPECT_EQ(answer.limit, SizeLimit::roof);
  EXPECT_THROW(answer_to({}, {.find_size = true}), UsageError);
}

TEST(SiteStudy, AYearlyCostCanLeaveNoSizeThatPays) {
  // 8 kWp gain 14,400 in ten years.
  EXPECT_NEAR(answer_to({"roof.area_m2=80"}, {.find_size = true, .yearly_cost = 1000}).appraisal.npv, 4400, 1e-6);
  EXPECT_EQ(answer_to({"roof.area_m2=80"}, {.find_size = true, .yearly_cost = 1500}).chosen.size.pv_kwp, 0);
}

TEST(SiteStudy, AnEmptyRoofBuysNoBattery) {
  const Assessment answer = answer_to({"roof.area_m2=80", "roof.shares_by_size=100=0", "battery.kwh=10",
                                       "load.shape=residential-evening", "load.yearly_kwh=4000"});
  EXPECT_EQ(answer.chosen.size.battery_kwh, 0);
  EXPECT_EQ(answer.appraisal.capex, 0);
}

}  // namespace
}  // namespace roofyield
