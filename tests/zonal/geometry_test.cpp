#include <geodesic.h>
#include <geos_c.h>
#include <gtest/gtest.h>

#include "geo/clip.hpp"
#include "geo/geos.hpp"
#include "geo/ground.hpp"
#include "geo/projector.hpp"
#include "geo/simple_ring.hpp"
#include "tests/random.hpp"
#include "zonal/coverage.hpp"

namespace roofyield {
namespace {

double overlap(const Geos& geos, const Shape& a, const Shape& b) {
  double area = 0;
  GEOSArea_r(geos.context(),
             geos.own(GEOSIntersection_r(geos.context(), geos.polygons(a).get(), geos.polygons(b).get())).get(), &area);
  return area;
}

void expect_shares_of_geos(const Grid& grid, const Shape& shape, const Geos& geos) {
  Coverer coverer(grid);
  const Coverage& coverage = coverer.cover(shape);
  std::vector<double> shares(static_cast<std::size_t>(grid.width()) * grid.height());
  for (const CellRun& run : coverage.runs) {
    ASSERT_TRUE(run.share > 0 && run.share <= 1);
    for (int i = 0; i < run.count; ++i) shares.at(run.row * grid.width() + run.column + i) += run.share;
  }
  for (int row = 0; row < grid.height(); ++row) {
    for (int column = 0; column < grid.width(); ++column) {
      Shape cell = rectangle({column + 0.0, row + 0.0, column + 1.0, row + 1.0});
      for (Point& p : cell.points) p = grid.to_world(p);
      const double expected = overlap(geos, shape, cell) * grid.cells_per_area();
      ASSERT_NEAR(shares[row * grid.width() + column], expected, 1e-9) << "column " << column << ", row " << row;
      if (expected == 0) {
        ASSERT_EQ(shares[row * grid.width() + column], 0);
      }
    }
  }
  EXPECT_NEAR(coverage.inside + coverage.outside, shape.area * grid.cells_per_area(), 2e-6);
}

TEST(Coverage, SharesEqualGeosIntersectionsOnAnyGrid) {
  const Geos geos;
  Random random(1);
  const std::array grids{Grid(6, 5, {0, 1, 0, 5, 0, -1}, {}), Grid(4, 7, {0.3, 1.3, 0, 0.1, 0, 0.7}, {}),
                         Grid(5, 5, {2, 0.8, -0.6, -1, 0.6, 0.8}, {})};
  for (int i = 0; i < 450; ++i) {
    // Repaired scribbles have holes and many parts; those on a lattice have vertices and edges on cell borders.
    Shape shape = i % 5 == 0 ? random.star(6, {random.between(0, 6), random.between(0, 5)}, 0.01, 0.3)
                             : random.scribble(random.whole(3, 12), -2, 8, i % 2 == 0 ? 0.5 : 0);
    geos.repair(shape);
    SCOPED_TRACE(i);
    if (!shape.empty()) expect_shares_of_geos(grids[i % 3], shape, geos);
  }
}

TEST(Clip, KeepsTheAreaThatGeosFinds) {
  const Geos geos;
  Random random(2);
  for (int i = 0; i < 300; ++i) {
    Shape shape = random.scribble(9, 0, 10);
    geos.repair(shape);
    const Box box{2, 3, random.between(3, 9), random.between(4, 9)};
    Shape clipped = clip_to_box(shape, box);
    clipped.measure();
    ASSERT_NEAR(clipped.area, overlap(geos, shape, rectangle(box)), 1e-9);
  }
}

TEST(SimpleRing, NeverVouchesForARingThatGeosRefuses) {
  const Geos geos;
  Random random(3);
  int vouched = 0;
  for (int i = 0; i < 30000; ++i) {
    const Shape shape = random.scribble(random.whole(3, 7), 0, 4, i % 3 == 0 ? 0 : i % 3 == 1 ? 1 : 0.1);
    if (!is_surely_simple(shape.points)) continue;
    ++vouched;
    ASSERT_EQ(GEOSisValid_r(geos.context(), geos.polygons(shape).get()), 1) << i;
  }
  EXPECT_GT(vouched, 8000);
}

TEST(Ground, AreaMatchesGeographicLibFromRoofsToProvinces) {
  geod_geodesic earth{};
  geod_init(&earth, 6378137, 1 / 298.257223563);
  Random random(4);
  for (int i = 0; i < 200; ++i) {
    const double radius = std::pow(10, random.between(-4, 0));
    const Shape shape = random.star(8, {random.between(-170, 170), random.between(-75, 75)}, radius / 2, radius);
    Shape dense;
    densify(shape, 0.002, dense);
    std::vector<double> latitudes;
    std::vector<double> longitudes;
    for (const Point p : dense.points) {
      longitudes.push_back(p.x);
      latitudes.push_back(p.y);
    }
    double expected = 0;
    geod_polygonarea(&earth, latitudes.data(), longitudes.data(), static_cast<int>(latitudes.size()), &expected,
                     nullptr);
    ASSERT_NEAR(ground_area_m2(shape) / expected, 1, 2e-5) << i;
  }
}

TEST(Ground, TheWholeWorldHasTheAreaOfTheEllipsoid) {
  Shape world = rectangle({-180, -90, 180, 90});
  unwrap_longitudes(world, 360, false);
  EXPECT_NEAR(ground_area_m2(world) / 1e6, 510065621.7, 1);
}

}  // namespace
}  // namespace roofyield
