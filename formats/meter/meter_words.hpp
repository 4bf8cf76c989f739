#pragma once

#include <string>
#include <string_view>

namespace roofyield {

/// What the headings and labels of meter exports say, in the languages of the utilities that publish them.

/// The unit that a text names, however it spells it: kwh, kw, wh, w, mwh or mw. Empty for none.
std::string unit_in(std::string_view text);
/// True for a text that is a unit and nothing else.
bool is_only_unit(std::string_view text);
/// From that unit to kW, for a value over an interval of that length.
double factor_to_kw(const std::string& unit, double seconds);

/// Consumption, or energy that is bought.
bool says_load(std::string_view text);
/// Energy that is generated or sold.
bool says_export(std::string_view text);
/// Reactive power, money, voltage or the like.
bool says_other_quantity(std::string_view text);
/// A tariff's register, such as peak or night.
bool says_register(std::string_view text);
bool says_start(std::string_view text);
bool says_end(std::string_view text);
/// True when the text has one of the words, which are in lower case and parted by spaces.
bool has_word(std::string_view text, std::string_view words);

/// Hours ahead of UTC, for a text with UTC, GMT or UTC+7 in it; else missing.
double utc_offset_in(std::string_view text);
/// The name of a time zone in a text, such as Europe/Paris; else empty.
std::string time_zone_in(std::string_view text);

}  // namespace roofyield
