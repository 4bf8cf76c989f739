#include "energy/physics/simple.hpp"

#include <gtest/gtest.h>

#include "roof/roof_options.hpp"

namespace roofyield {
namespace {

TEST(Simple, AHundredSquareMetresGiveTheHandCalculatedEnergy) {
  const double capacity = capacity_kwp(100, 0.18);
  const double yield = simple_yield(5.5, 0.75);
  EXPECT_DOUBLE_EQ(capacity, 18);
  EXPECT_NEAR(yield, 1505.6, 0.05);
  EXPECT_DOUBLE_EQ(capacity * yield, 27101.25);
  EXPECT_DOUBLE_EQ(capacity * yield / 365, 74.25);
}

TEST(Simple, SeasonalFactorsAreNormalised) {
  const Monthly factors = seasonal_factors(18.5);
  EXPECT_NEAR(5.5 * factors[0], 5.406, 0.0005);
  EXPECT_NEAR(5.5 * factors[5], 5.598, 0.0005);
  EXPECT_DOUBLE_EQ(seasonal_factors(-18.5)[6], factors[0]);
}

TEST(Simple, AMonthIsItsDaysShareOfAYearAtThatIrradiation) {
  EXPECT_NEAR(capacity_kwp(100, 0.18) * simple_yield(5.42, 0.75) * days_in_month[0] / days_per_year, 2268.27, 0.005);
}

TEST(Simple, MonthsAddUpToTheYear) {
  for (const double latitude : {-50, -20, 0, 18, 35, 60})
    EXPECT_NEAR(total(months_by_latitude(27101.25, latitude)), 27101.25, 1e-9);
}

}  // namespace
}  // namespace roofyield
