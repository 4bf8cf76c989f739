#include <gtest/gtest.h>

#include <thread>

#include "core/ordered.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "geo/wkb.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(Text, ANumberIsTheWholeTextAndFinite) {
  EXPECT_EQ(parse_number(" +1.5e3 "), 1500);
  for (const char* text : {"", "1,5", "12 m", "nan", "inf", "1e999", "+-1"}) EXPECT_FALSE(parse_number(text)) << text;
}

TEST(Text, ThousandsAreGrouped) {
  EXPECT_EQ(grouped(1234567.89, 1), "1,234,567.9");
  EXPECT_EQ(grouped(-123), "-123");
}

TEST(Unicode, JsonStringsAreAlwaysValid) {
  std::string out;
  append_json_string(out, "a\"\\\n\x01 ก \xE9");
  EXPECT_EQ(out, "\"a\\\"\\\\\\n\\u0001 ก \\u00e9\"");
}

TEST(Unicode, OverlongFormsAndSurrogatesAreNotUtf8) {
  EXPECT_TRUE(is_utf8("ශ්‍රී 😀"));
  for (const char* text : {"\xC0\x80", "\xE0\x80\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE0\xB8"})
    EXPECT_FALSE(is_utf8(text));
}

TEST(Wkb, EveryTruncationIsRefused) {
  const std::string wkb = to_wkb(Random(1).star(7, {0, 0}, 1, 2));
  Shape shape;
  read_shape(wkb, shape);
  EXPECT_EQ(shape.points.size(), 8U);
  for (std::size_t size = 0; size < wkb.size(); ++size)
    EXPECT_THROW(read_shape(wkb.substr(0, size), shape), BadGeometry);
}

TEST(Ordered, CommitsKeepTheOrderOfTheirTasks) {
  int made = 0;
  std::vector<int> seen;
  run_ordered(8, [&]() -> Task {
    if (made == 300) return nullptr;
    return [&, number = made++](int) -> Commit {
      std::this_thread::sleep_for(std::chrono::microseconds(number * 37 % 200));
      return [&, number] { seen.push_back(number); };
    };
  });
  EXPECT_EQ(seen.size(), 300U);
  EXPECT_TRUE(std::ranges::is_sorted(seen));
}

TEST(Ordered, TheEarliestFailureIsThrownAndNothingAfterItCommits) {
  int made = 0;
  int committed = 0;
  try {
    run_ordered(4, [&]() -> Task {
      return [&, number = made++](int) -> Commit {
        if (number == 5) std::this_thread::sleep_for(std::chrono::milliseconds(20));
        if (number == 5 || number == 8) throw DataError("task {}", number);
        return [&] { ++committed; };
      };
    });
    FAIL();
  } catch (const DataError& error) {
    EXPECT_STREQ(error.what(), "task 5");
  }
  EXPECT_EQ(committed, 5);
}

}  // namespace
}  // namespace roofyield
