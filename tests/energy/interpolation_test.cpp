#include <gtest/gtest.h>

#include "energy/climate/climate_model.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(ClimateModel, AnInterpolatedPlaneIsWithinAThousandthOfTheSimulatedOne) {
  Random random(4);
  ClimateModel model;
  for (int trial = 0; trial < 60; ++trial) {
    const double latitude_deg = random.between(-60, 60);
    model.set_climate({.latitude_deg = latitude_deg, .ghi = 2100 - 20 * std::abs(latitude_deg)}, SkyModel::perez);
    PvSystem system = atlas_system(random.between(5, 60), trial == 0 ? 360 : random.between(0, 360));
    const PlaneYear simulated = model.year_of(system);
    system.may_interpolate = true;
    const PlaneYear interpolated = model.year_of(system);
    EXPECT_NEAR(total(interpolated.kwh_kwp) / total(simulated.kwh_kwp), 1, 1e-3);
    EXPECT_NEAR(interpolated.poa_kwh_m2 / simulated.poa_kwh_m2, 1, 1e-3);

    const auto clipped = [&](const PlaneYear& year) {
      const PowerShare whole{year.power.get(), 1};
      return total(model.clipped_months({&whole, 1}, 0.4F).value_or(year.kwh_kwp));
    };
    EXPECT_NEAR(clipped(interpolated) / clipped(simulated), 1, 1e-3);
  }
}

}  // namespace
}  // namespace roofyield
