#include "roof/layout/chain_rows.hpp"

#include <gtest/gtest.h>

#include "roof/layout/outline.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(ChainRows, AgreeWithTheGeneralMethod) {
  Random random(11);
  int compared = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    Shape shape = random.star(random.whole(3, 14), {0, 0}, random.between(3, 12), 12);
    if (trial % 2 == 0) std::ranges::reverse(shape.points);
    Outline outline;
    outline.set(shape, unit_vector(random.between(0, 360)));
    const Outline::Part& part = outline.parts()[0];
    const double setback = trial % 5 == 0 ? 0 : random.between(0, 1.2);
    const double depth = random.between(0.5, 1.5);
    if (part.box.height() <= 2 * setback + depth) continue;
    ChainRows::Lanes lows;
    for (double& low : lows) low = random.between(part.box.min_y + setback, part.box.max_y - setback - depth);
    ChainRows chains;
    chains.set(outline.shell_of(part));
    const ChainRows::Clear clear = chains.clear_of(lows, depth, setback);
    for (std::size_t lane = 0; lane < lows.size(); ++lane) {
      if (clear.passes[lane] != 2) continue;
      const std::vector<Stretch>& wanted = outline.clear_stretches(part, lows[lane], lows[lane] + depth, setback);
      ASSERT_EQ(wanted.size(), clear.from[lane] < clear.to[lane] ? 1U : 0U);
      if (wanted.empty()) continue;
      EXPECT_NEAR(clear.from[lane], wanted[0].from, 1e-9);
      EXPECT_NEAR(clear.to[lane], wanted[0].to, 1e-9);
      ++compared;
    }
  }
  EXPECT_GT(compared, 4000);
}

}  // namespace
}  // namespace roofyield
