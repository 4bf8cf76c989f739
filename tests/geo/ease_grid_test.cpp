#include "geo/ease_grid.hpp"

#include <gtest/gtest.h>

#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(EaseGrid, AgreesWithProj) {
  const Crs grid = Crs::parse("EPSG:6933");
  EXPECT_TRUE(is_ease_grid(grid));
  EXPECT_FALSE(is_ease_grid(Crs::parse("EPSG:6931")));
  Random random(3);
  std::vector<Point> ours{{180, 90}, {-180, -90}, {0, 0}};
  for (int i = 0; i < 1000; ++i) ours.push_back({random.between(-180, 180), random.between(-90, 90)});
  std::vector<Point> theirs = ours;
  ASSERT_TRUE(to_ease_grid(ours));
  ASSERT_TRUE(Transform(Crs::wgs84(), grid).apply(theirs));
  for (std::size_t i = 0; i < ours.size(); ++i) EXPECT_LT(length_of(ours[i] - theirs[i]), 1e-7);

  std::vector<Point> past_the_antimeridian{{181, 0}};
  EXPECT_FALSE(to_ease_grid(past_the_antimeridian));
}

}  // namespace
}  // namespace roofyield
