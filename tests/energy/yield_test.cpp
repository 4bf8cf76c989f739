#include <gtest/gtest.h>

#include "energy/yield/yield_method.hpp"
#include "formats/yield_file.hpp"
#include "tests/settings.hpp"

namespace roofyield {
namespace {

/// A made-up climate at 45 degrees north.
const Site alpine{8, {.latitude_deg = 45, .ghi = 1400, .dif = 600, .pvout = 1350, .opta_deg = 36, .temp_c = 12}};
const Horizon valley{std::vector<float>(36, 20)};

struct Yields {
  Yields(YieldBasis given, const Settings& settings) : basis(std::move(given)), parameters(settings.parameters()) {}

  std::unique_ptr<Sunshine> go_to(const Site& site) const {
    return method->at(site, parameters.system, parameters.energy);
  }
  Yield at(const Site& site, const Horizon& terrain = {}, std::span<const Horizon> in_rasters = {}) const {
    const auto sunshine = go_to({site.longitude_deg, site.climate, terrain, in_rasters});
    return sunshine->yield_of(sunshine->system());
  }

  YieldBasis basis;
  Parameters parameters;
  std::unique_ptr<YieldMethod> method = basis.open();
};

TEST(YieldMethods, AGivenYieldIsScaledOnlyByTheCalibration) {
  const Yield yield =
      Yields({Method::given}, settings_of({"energy.yield_kwh_kwp=1400", "energy.calibration=0.9"})).at(alpine);
  EXPECT_NEAR(yield.kwh_kwp, 1260, 1e-9);
  EXPECT_NEAR(total(yield.months), 1260, 1e-9);
  EXPECT_GT(yield.months[6], 1.5 * yield.months[11]);
}

TEST(YieldMethods, TheSimpleYieldIsDailyGhiTimesThePerformanceRatio) {
  const Yield yield = Yields({Method::simple}, settings_of({"energy.ghi_kwh_m2_day=5"})).at(alpine);
  EXPECT_NEAR(yield.kwh_kwp, 5 * 0.75 * 365, 1e-9);
  EXPECT_NEAR(yield.poa_kwh_m2, 5 * 365, 1e-9);
}

TEST(YieldMethods, TheAtlasSystemGivesPvoutAndANorthWallUnderAThird) {
  EXPECT_NEAR(Yields({Method::atlas}, settings_of({}, "atlas-reference")).at(alpine).kwh_kwp, 1350, 1e-3);
  const Yields wall({Method::atlas}, settings_of({"system.tilt_deg=90", "system.azimuth_deg=0"}, "atlas-reference"));
  EXPECT_LT(wall.at(alpine).kwh_kwp, 1350 / 3);
}

TEST(YieldMethods, APlaceOffTheAtlasHasNoYield) {
  EXPECT_FALSE(Yields({Method::atlas}, Settings()).go_to({8, {.latitude_deg = 45}}));
}

TEST(YieldMethods, ATableGivesTheNamedRegionOrElseTheNearest) {
  const YieldBasis basis{.method = Method::table, .table = read_yield_table("vietnam")};
  const Site near_hanoi{105.9, {.latitude_deg = 21.1}};
  EXPECT_NEAR(Yields(basis, Settings()).at(near_hanoi).kwh_kwp, 955, 1e-6);
  EXPECT_NEAR(Yields(basis, settings_of({"energy.region=HCMC"})).at(near_hanoi).kwh_kwp, 1467, 1e-6);
  EXPECT_FALSE(Yields(basis, settings_of({"energy.region=Atlantis"})).go_to(near_hanoi));
}

TEST(YieldMethods, ABandSaysWhoseMonthsItBorrows) {
  const Yields yields({.method = Method::table, .table = read_yield_table("thailand")}, Settings());
  EXPECT_EQ(yields.go_to({})->source().months_of, "Bangkok");
  EXPECT_EQ(yields.go_to({99, {.latitude_deg = 18.8}})->source().months_of, "Bangkok");
}

TEST(YieldMethods, OnlyTheTerrainThatTheAtlasCellLacksChangesAYield) {
  const Yields yields({Method::atlas}, settings_of({}, "atlas-reference"));
  const Horizon level{std::vector<float>(36, 0)};
  EXPECT_NEAR(yields.at(alpine, valley, {&valley, 1}).kwh_kwp, 1350, 0.01);
  EXPECT_LT(yields.at(alpine, valley, {&level, 1}).kwh_kwp, 1250);
  EXPECT_GT(yields.at(alpine, level, {&valley, 1}).kwh_kwp, 1450);
  EXPECT_NEAR(yields.at(alpine).kwh_kwp, 1350, 1e-3);
}

TEST(YieldMethods, SitesOfOneMethodDoNotDisturbEachOther) {
  const Yields yields({Method::atlas}, settings_of({}, "atlas-reference"));
  const auto north = yields.go_to(alpine);
  const auto south = yields.go_to({25, {.latitude_deg = -24, .pvout = 1900}});
  for (int turn = 0; turn < 2; ++turn) {
    EXPECT_NEAR(north->yield_of(north->system()).kwh_kwp, 1350, 1e-3);
    EXPECT_NEAR(south->yield_of(south->system()).kwh_kwp, 1900, 1e-3);
  }
}

TEST(YieldMethods, TheClockIsTheStatedOneOrElseGuessedFromTheLongitude) {
  const Yields yields({Method::atlas}, Settings());
  const auto colombo = yields.go_to({79.86, {.latitude_deg = 6.9, .pvout = 1600}});
  EXPECT_EQ(colombo->clock(missing).utc_offset_h, 5);
  EXPECT_TRUE(colombo->clock(missing).is_guessed);
  EXPECT_EQ(colombo->clock(5.5).utc_offset_h, 5.5);
  EXPECT_FALSE(colombo->clock(5.5).is_guessed);
}

}  // namespace
}  // namespace roofyield
