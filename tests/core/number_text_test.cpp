#include "core/number_text.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>

#include "tests/random.hpp"

namespace roofyield {
namespace {

void expect_as_fmt(double value) {
  std::array<char, room_for_number> text{};
  const std::string written(text.data(), write_number(text.data(), value));
  const std::string wanted = fmt::format("{}", value);
  if (written != wanted) FAIL() << written << " should be " << wanted;
}

TEST(NumberText, IsTheShortestThatReadsBack) {
  Random random(5);
  for (int i = 0; i < 100'000 && !HasFailure(); ++i) {
    const double scale = std::pow(10.0, random.whole(-6, 17));
    expect_as_fmt(random.between(-1, 1) * scale);
    expect_as_fmt(random.whole(-9999, 9999) * scale / 1000);
    expect_as_fmt(std::ldexp(random.whole(1, 1 << 30), random.whole(-45, 22)));
    expect_as_fmt(std::ldexp(1.0, 49) + random.whole(1, 1 << 30) / 8.0);  // Some lie halfway between two decimals.
  }
  for (int power = -6; power < 18; ++power) {
    const double round = std::pow(10.0, power);
    for (const double value : {std::nextafter(round, 0), round, std::nextafter(round, HUGE_VAL)}) expect_as_fmt(value);
  }
  for (const double value : {0.0, -0.0, 0.5, 1e-320, 1e308}) expect_as_fmt(value);
}

}  // namespace
}  // namespace roofyield
