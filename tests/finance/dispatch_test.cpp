#include "finance/dispatch.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(Dispatch, DarkHoursGiveWhatTheFullCalculationGives) {
  constexpr int hours = 1000;
  constexpr int slots = 3;
  // Too little to change any sum, but such an hour is not dark.
  constexpr float glimmer = 1e-30F;
  Random random(21);
  const auto between = [&](double low, double high) { return static_cast<float>(random.between(low, high)); };
  for (int i = 0; i < 40; ++i) {
    std::vector<float> east(hours);
    std::vector<float> west(hours);
    std::vector<float> never_dark(hours);
    std::vector<float> load(hours);
    for (int hour = 0; hour < hours; ++hour) {
      east[hour] = hour % 24 >= 6 && hour % 24 < 15 ? std::max(between(-0.2, 1), 0.0F) : 0;
      west[hour] = hour % 24 >= 9 && hour % 24 < 18 ? between(0, 1) : 0;
      never_dark[hour] = std::max(east[hour], glimmer);
      load[hour] = between(0.1, 2);
    }
    std::vector<HourRun> runs;
    for (int end = 0; end < hours;) {
      end = std::min(end + random.whole(1, 40), hours);
      runs.push_back({static_cast<std::uint16_t>(end), static_cast<std::uint16_t>(random.whole(0, slots - 1)),
                      static_cast<HourRun::Battery>(random.whole(0, i % 3))});
    }
    Systems systems{.count = dispatch_lanes, .round_trip = between(0.7, 1), .export_limit_kw = between(0, 5)};
    for (std::size_t lane = 0; lane < dispatch_lanes; ++lane) {
      systems.pv_kwp[0][lane] = between(0, 5);
      systems.pv_kwp[1][lane] = between(0, 5);
      systems.ac_kw[lane] = between(1, 8);
      systems.deliverable_kwh[lane] = between(0, 1 + i);
      systems.battery_kw[lane] = between(0.1, 4);
    }

    const std::size_t profiles = 1 + i % 2;
    std::array<Flows, slots> quick{};
    std::array<Flows, slots> plain{};
    dispatch(HourLoop::with_battery, systems, {profiles, {east.data(), west.data()}}, load.data(), runs, quick.data());
    dispatch(HourLoop::with_battery, systems, {profiles, {never_dark.data(), west.data()}}, load.data(), runs,
             plain.data());
    for (int slot = 0; slot < slots; ++slot) {
      for (const auto sum : {&Flows::generated, &Flows::avoided, &Flows::spilled, &Flows::exported, &Flows::peak}) {
        for (std::size_t lane = 0; lane < dispatch_lanes; ++lane)
          ASSERT_NEAR((quick[slot].*sum)[lane], (plain[slot].*sum)[lane], 1e-20) << i;
      }
    }
  }
}

}  // namespace
}  // namespace roofyield
