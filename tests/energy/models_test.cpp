#include <gtest/gtest.h>

#include <fstream>

#include "core/text.hpp"
#include "energy/climate/climate_model.hpp"
#include "energy/climate/synthetic_year.hpp"
#include "energy/physics/best_plane.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

/// The rows that make_expected.py wrote for one model.
std::vector<std::vector<double>> pvlib(const std::string& model) {
  std::vector<std::vector<double>> rows;
  std::ifstream file(TESTS_FOLDER "/energy/pvlib.csv");
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(model + ',')) continue;
    rows.emplace_back();
    for (const std::string& cell : split(line.substr(model.size() + 1), ',')) rows.back().push_back(std::stod(cell));
  }
  EXPECT_GE(rows.size(), 5U);
  return rows;
}

double poa_of(const PvSystem& system, const Direction& sun, double dni, double dif,
              SkyModel model = SkyModel::isotropic, double extra = 1366) {
  SunPath path;
  SkyLight sky;
  path.add(sun, 0, 25, 1);
  sky.add(model, {dni * sun.up + dif, dni, dif}, sun.up, extra);
  Simulation simulation;
  simulation.aim(path, system);
  simulation.run(sky);
  return simulation.poa()[0];
}

TEST(AgainstPvlib, SunPositionAndDistance) {
  for (const auto& row : pvlib("sun")) {
    EXPECT_GT(dot(sun_at(row[0], row[1], row[2]), direction_of(row[3], row[4])), std::cos(radians(0.02)));
    EXPECT_NEAR(orbit_at(row[0]).normal_w_m2, row[5], 0.3);
  }
}

TEST(AgainstPvlib, AirMassAndErbs) {
  for (const auto& row : pvlib("air_mass")) EXPECT_NEAR(air_mass(row[0]), row[1], 1e-7);
  for (const auto& row : pvlib("erbs")) {
    const Irradiance light = erbs(row[0], std::cos(radians(row[1])), row[2]);
    EXPECT_NEAR(light.dni, row[3], 1e-5);
    EXPECT_NEAR(light.dif, row[4], 1e-5);
  }
}

TEST(AgainstPvlib, ThreeSkyModels) {
  for (const auto& row : pvlib("transposition")) {
    for (const SkyModel model : {SkyModel::perez, SkyModel::hay_davies, SkyModel::isotropic}) {
      // Below 5 degrees, we hold Hay and Davies's circumsolar ratio as Perez does; pvlib lets it grow to 1 degree.
      if (model == SkyModel::hay_davies && row[2] > 85) continue;
      EXPECT_NEAR(poa_of(atlas_system(row[0], row[1]), direction_of(row[2], row[3]), row[4], row[5], model, row[6]),
                  row[7 + static_cast<int>(model)], 0.01);
    }
  }
}

TEST(AgainstPvlib, Reflection) {
  for (const auto& row : pvlib("reflection")) {
    const DiffuseView view = diffuse_view(direction_of(row[0], 180), 0);
    EXPECT_NEAR(beam_transmission(static_cast<float>(std::cos(radians(row[0])))), row[1], 1e-5);
    EXPECT_NEAR(view.sky_transmission, row[2], 1e-5);
    EXPECT_NEAR(view.ground_transmission, row[3], 1e-5);
  }
}

TEST(AgainstPvlib, TemperatureByMountingAndPowerByTechnology) {
  for (const auto& row : pvlib("temperature")) {
    for (int i = 0; i < 4; ++i)
      EXPECT_NEAR(module_of(Technology::crystalline, static_cast<Mounting>(i)).temperature_c(row[0], row[1], row[2]),
                  row[3 + i], 1e-4);
  }
  for (const auto& row : pvlib("power")) {
    for (int i = 0; i < 5; ++i)
      EXPECT_NEAR(
          module_of(static_cast<Technology>(i), Mounting::free, -0.004).power(row[0], Module::log_suns(row[0]), row[1]),
          row[2 + i], 2e-6);
  }
}

TEST(AgainstPvlib, InclinedAxisTrackerAndRows) {
  for (const auto& row : pvlib("tracker")) {
    const Direction sun = direction_of(row[0], row[1]);
    EXPECT_NEAR(dot(sun, normal_of({row[2], row[3], Tracking::inclined_axis}, sun)), std::cos(radians(row[4])), 1e-8);
  }
  for (const auto& row : pvlib("rows")) {
    const PvSystem system{.plane = {.tilt_deg = row[2], .ground_cover = row[3]}, .albedo = 0};
    EXPECT_NEAR(poa_of(system, direction_of(row[0], row[1]), 1, 0), row[4], 1e-5);
    EXPECT_NEAR(poa_of(system, direction_of(row[0], row[1]), 0, 1), row[5], 1e-5);
  }
}

TEST(AgainstPvlib, LossesMultiplyOrAdd) {
  for (const auto& row : pvlib("losses"))
    EXPECT_NEAR((Losses{row[0], row[1], row[2], row[3], row[4], row[5], row[6]}).factor(), row[7], 1e-9);
  EXPECT_DOUBLE_EQ(
      (Losses{.soiling = 0.03, .wiring = 0.02, .inverter = 0.03, .temperature = 0.05, .combine = Losses::Combine::add})
          .factor(),
      0.87);
}

TEST(Horizon, AnEvenSkylineHidesTheSunBelowItAndTheSquaredSineOfTheSky) {
  const PvSystem flat{.horizon = {{30, 30}}};
  EXPECT_NEAR(poa_of(flat, direction_of(65, 100), 1000, 100), 75, 1e-3);
  EXPECT_NEAR(poa_of(flat, direction_of(45, 100), 1000, 0), 707.107, 1e-3);
  const PvSystem in_a_well{.plane = {40, 120}, .albedo = 0, .horizon = {{90}}};
  EXPECT_NEAR(poa_of(in_a_well, direction_of(20, 100), 1000, 100), 0, 0.05);
}

TEST(BestPlane, FindsTheDirectionOfAFixedLight) {
  const Plane best = best_plane({20, 180}, true, true,
                                [](const Plane& plane) { return dot(normal_of(plane, {}), direction_of(47, 141)); });
  EXPECT_EQ(best.tilt_deg, 47);
  EXPECT_EQ(best.azimuth_deg, 141);
}

TEST(ClimateModel, ADesertGivesFiniteAndSensibleYields) {
  ClimateModel model;
  model.set_climate({.latitude_deg = -24, .ghi = 2450, .dni = 2900, .dif = 430, .pvout = 2150, .temp_c = 18},
                    SkyModel::perez);
  EXPECT_NEAR(model.best_tilt_deg(), 26, 4);
  EXPECT_NEAR(total(model.year_of(atlas_system(model.best_tilt_deg(), 0)).kwh_kwp), 2150, 1e-6);
  EXPECT_NEAR(model.year_of(atlas_system(0, 0)).poa_kwh_m2, 2450, 5);
  EXPECT_LT(total(model.year_of(atlas_system(30, 180)).kwh_kwp), 1600);
}

TEST(ClimateModel, AnyLayersGiveFiniteMonthsAndHoursThatAddUp) {
  Random random(1);
  ClimateModel model;
  SyntheticYear synthetic;
  for (int i = 0; i < 400; ++i) {
    const auto maybe = [&](double low, double high) {
      return random.whole(0, 2) > 0 ? random.between(low, high) : missing;
    };
    Climate climate{random.between(-90, 90), maybe(100, 3000),          maybe(0, 3600), maybe(0, 1500),
                    maybe(100, 3000),        random.between(100, 2400), maybe(0, 60),   maybe(-40, 35)};
    for (double& month : climate.monthly_pvout) month = i % 2 == 0 ? missing : random.between(0, 200);
    model.set_climate(climate, SkyModel::perez);
    ASSERT_NEAR(
        total(model.year_of(atlas_system(model.best_tilt_deg(), towards_equator_deg(climate.latitude_deg))).kwh_kwp),
        climate.pvout, 1e-6)
        << i;
    const PvSystem system = atlas_system(random.between(0, 90), random.between(0, 360));
    const Monthly months = model.year_of(system).kwh_kwp;
    Hourly year;
    synthetic.make({climate.latitude_deg, random.between(-2, 2), 10, SkyModel::perez}, model.mix(), system, year);
    scale_months(year, months, std::numeric_limits<float>::infinity());
    ASSERT_GE(std::ranges::min(year), 0) << i;
    for (int m = 0; m < 12; ++m)
      ASSERT_NEAR(std::accumulate(&year[first_hour[m]], year.data() + first_hour[m + 1], 0.0), months[m],
                  1e-5 * months[m])
          << i;
  }
}

}  // namespace
}  // namespace roofyield
