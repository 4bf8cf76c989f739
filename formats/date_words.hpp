#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace roofyield {

/// Words in dates, in English, Thai and the main European languages. Each `word` is folded to lower case.

/// From 1, for a month's name or its first three letters or more. 0 for any other word.
int month_named(std::string_view word);
/// True for a day of the week, or a word that only joins the parts of a date.
bool is_date_filler(std::string_view word);
/// 0 for AM and 12 for PM, in any case and with or without dots. Nothing for another text.
std::optional<int> half_day_named(std::string_view text);
/// Hours ahead of UTC, for an abbreviation such as CEST. Missing for one that several zones use, and nothing for
/// another word.
std::optional<double> zone_abbreviated(std::string_view word);
/// What such a shared abbreviation means in a file that also has an offset an hour away from it: CST beside CDT is
/// North America's, and IST beside GMT is Ireland's. Missing for another word.
double offset_in_pair_h(std::string_view word);

/// Thai months are written with dots and often without spaces. Nothing when the text has none.
std::optional<std::string> with_thai_month_in_english(std::string_view text);

}  // namespace roofyield
