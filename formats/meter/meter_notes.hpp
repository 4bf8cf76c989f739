#pragma once

#include <string>

#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_options.hpp"
#include "formats/meter/zone_words.hpp"

namespace roofyield {

/// What a meter table says about its readings in words: in its headings, and in the notes above them.

/// A statement on the clock, and the text that makes it.
struct ZoneStatement {
  StatedZone zone{};
  std::string text{};
};

/// From the heading of the times or else the notes. One that is understood comes before one that is not.
ZoneStatement stated_zone(const TextTable& table, const MeterLayout& layout);

/// Which end of its interval a timestamp is, from the heading of the times, that of the load or the notes.
MeterOptions::Stamps stated_stamps(const TextTable& table, const MeterLayout& layout, std::size_t load_column);

/// The only unit in the notes. One that goes with a figure, such as a contract's kW, does not count.
std::string unit_in_notes(const TextTable& table, const MeterLayout& layout);

}  // namespace roofyield
