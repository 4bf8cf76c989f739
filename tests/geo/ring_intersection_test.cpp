#include "geo/ring_intersection.hpp"

#include <geos_c.h>
#include <gtest/gtest.h>

#include "geo/geos.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(RingIntersection, TwoSquaresShareTheirCorner) {
  const Shape common = intersect_simple_rings(rectangle({0, 0, 4, 4}), rectangle({3, 2, 9, 9})).value_or(Shape());
  EXPECT_DOUBLE_EQ(common.area, 2);
  EXPECT_EQ(common.points.size(), 5U);
}

TEST(RingIntersection, LeavesEdgesThatTouchToGeos) {
  EXPECT_FALSE(intersect_simple_rings(rectangle({0, 0, 4, 4}), rectangle({2, 0, 9, 9})));
}

TEST(RingIntersection, AgreesWithGeos) {
  const Geos geos;
  Random random(1);
  int answered = 0;
  for (int i = 0; i < 3000; ++i) {
    // Every third pair lies on a grid, where edges often touch. Many scribbles cross themselves.
    const bool on_grid = i % 3 == 0;
    Shape first = on_grid ? random.scribble(4, 0, 6, 1) : random.star(random.whole(3, 20), {0, 0}, 1, 10);
    const Shape second = on_grid
                             ? random.scribble(4, 0, 6, 1)
                             : random.star(random.whole(3, 20), {random.between(-9, 9), 0}, 0.5, random.between(1, 30));
    if (i % 2 == 0) std::ranges::reverse(first.points);
    std::optional<Shape> common = intersect_simple_rings(first, second);
    if (!common) continue;
    ++answered;
    const Shape expected = geos.intersection(first, *geos.polygons(second));
    ASSERT_NEAR(common->area, expected.area, 1e-9) << i;
    ASSERT_EQ(common->rings.size(), expected.rings.size()) << i;
    if (common->empty()) continue;
    ASSERT_FALSE(geos.repair(*common)) << i;
    double farthest = 1;
    GEOSHausdorffDistance_r(geos.context(), geos.polygons(*common).get(), geos.polygons(expected).get(), &farthest);
    ASSERT_LT(farthest, 1e-9) << i;
  }
  EXPECT_GT(answered, 2000);
}

}  // namespace
}  // namespace roofyield
