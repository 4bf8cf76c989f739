#include "vector/iso_time.hpp"

#include <gtest/gtest.h>

namespace roofyield {
namespace {

TEST(IsoTime, CountsSecondsOnItsOwnClock) {
  const IsoTime time = parse_iso_time("1970-01-02T01:00:05.250+05:30").value();
  EXPECT_EQ(time.seconds, 86400 + 3600 + 5);
  EXPECT_EQ(time.fraction, "250");
  EXPECT_EQ(time.zone, "+05:30");
}

TEST(IsoTime, IsWrittenAsItWasRead) {
  for (const char* text : {"0001-01-01", "9999-12-31T23:59:59.999999999Z", "13:05:09", "1969-12-31T23:59:59-00:30"})
    EXPECT_EQ(to_text(parse_iso_time(text).value()), text);
}

TEST(IsoTime, OnlyWhatEveryFormatHoldsIsADate) {
  EXPECT_EQ(date_type_of("2024-02-29"), Type::date);
  EXPECT_EQ(date_type_of("2024-02-29T13:05:09.250Z"), Type::datetime);
  for (const char* text : {"2023-02-29", "2024-2-29 ", "13:05:09", "2024-02-29T24:00:00", "2024-02-29T13:05:09.",
                           "2024-02-29T13:05:09.123456", "2024-02-29T13:05:09+05:20", "2024-02-29T13:05:09+0530"})
    EXPECT_EQ(date_type_of(text), Type::text) << text;
}

}  // namespace
}  // namespace roofyield
