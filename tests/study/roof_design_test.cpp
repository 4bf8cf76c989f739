#include <gtest/gtest.h>

#include "geo/ground.hpp"
#include "study/study.hpp"
#include "tests/settings.hpp"

namespace roofyield {
namespace {

/// A house at 45 degrees north, 10.5 m from west to east and 6.5 m from south to north.
class House : public testing::Test {
 protected:
  House() {
    const LocalFrame frame(building.place);
    for (const Point corner : {Point{-5.25, -3.25}, {5.25, -3.25}, {5.25, 3.25}, {-5.25, 3.25}, {-5.25, -3.25}})
      footprint.points.push_back(frame.to_lon_lat(corner));
    footprint.end_ring(false);
    footprint.measure();
  }

  /// With modules of 2 by 1 m that touch, 1 m from the edges.
  Roof roof_of(std::initializer_list<const char*> assignments, const Calibration& calibration = {}) {
    Settings settings = settings_of({"roof.module_length_m=2", "roof.module_width_m=1", "roof.module_gap_m=0",
                                     "roof.setback_m=1", "roof.obstacle_share=0", "roof.module_orientation=portrait"},
                                    "atlas-reference");
    for (const char* assignment : assignments) settings.apply_assignment(assignment);
    Parameters parameters = settings.parameters();
    parameters.roof.calibration = calibration;
    const HeightSources heights;
    Study study(parameters.roof, {heights}, false);
    SolarSource source(atlas_method());
    const Array array = study.expose(study.design(building, parameters), building,
                                     {8, {.latitude_deg = 45, .pvout = 1350}}, source, parameters, nullptr);
    kwh_kwp = array.modules->output(missing, {}, false).yield.kwh_kwp;
    return array.roof;
  }

  Shape footprint;
  Building building{.place = {8, 45}, .lon_lat = &footprint, .area_m2 = 68.25};
  double kwh_kwp = missing;
};

TEST_F(House, ALevelPlaneHoldsTwoRowsOfEight) {
  const Roof roof = roof_of({"system.tilt_deg=0", "system.azimuth_deg=180"});
  EXPECT_EQ(roof.modules(), 16);
  EXPECT_NEAR(roof.capacity_kwp, 16 * 2 * 0.2, 1e-9);
  EXPECT_EQ(roof.source, roof_source::given);
}

TEST_F(House, AUsableShareReplacesTheLayout) {
  const Roof roof = roof_of({"roof.usable_fraction=0.4"});
  EXPECT_EQ(roof.method, RoofMethod::share);
  EXPECT_NEAR(roof.capacity_kwp, 68.25 * 0.4 * 0.2, 1e-9);
  EXPECT_NEAR(kwh_kwp, 1350, 1e-3);
}

TEST_F(House, ARuinHoldsNothing) {
  building.tags.has_no_roof = true;
  EXPECT_EQ(roof_of({}).capacity_kwp, 0);
}

TEST_F(House, ARoofUnderTheSmallestSystemStaysEmptyAndKeepsItsYield) {
  EXPECT_EQ(roof_of({"roof.min_kwp=100"}).capacity_kwp, 0);
  EXPECT_NEAR(kwh_kwp, 1350, 1e-3);
}

TEST_F(House, TheNorthSideOfASteepGableStaysEmpty) {
  const Roof roof = roof_of({"roof.shape=gable", "system.tilt_deg=45", "roof.setback_m=0.2"});
  ASSERT_EQ(roof.fields.size(), 2U);
  // A side is 3.25 / cos 45 = 4.6 m up its slope, which holds two rows of ten.
  EXPECT_EQ(roof.fields[0].azimuth_deg, 180);
  EXPECT_EQ(roof.fields[0].modules, 20);
  EXPECT_EQ(roof.fields[1].modules, 0);
}

TEST_F(House, ACalibrationScalesTheCapacityAndTheYield) {
  const Roof roof = roof_of({}, {.classes = {{.kwp_per_m2 = 0.1, .relative_yield = 0.8}}, .efficiency = 0.2});
  EXPECT_EQ(roof.source, roof_source::calibrated);
  EXPECT_NEAR(roof.capacity_kwp, 6.825, 1e-9);
  EXPECT_NEAR(kwh_kwp, 0.8 * 1350, 1e-3);
}

}  // namespace
}  // namespace roofyield
