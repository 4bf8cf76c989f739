#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_options.hpp"
#include "formats/meter/zone_words.hpp"

namespace roofyield {

/// What a meter table says about its readings in words: in its headings, and in the notes above them.

/// A statement on the clock, and the text that makes it.
struct ZoneStatement {
  StatedZone zone{};
  std::string text{};
  bool is_free_text = false;  ///< It may be about something else.
};

/// A text that names a unit.
struct UnitStatement {
  /// How surely it is about the readings, from the most to the least. A mere mention sets nothing.
  enum class Weight : std::uint8_t { sure, in_table, note, title, name, mention };

  std::string unit, text;
  Weight weight;
};

/// From the heading of the times or else the notes. One that is understood comes before one that is not.
ZoneStatement stated_zone(const TextTable& table, const MeterLayout& layout);

/// Which end of its interval a timestamp is, from the heading of the times, that of the load or, with a warning, the
/// notes.
MeterOptions::Stamps stated_stamps(const TextTable& table, const MeterLayout& layout, std::size_t load_column);

/// A unit that goes with a figure, such as a contract's kW, or with a price does not count.
std::vector<UnitStatement> units_in_notes(const TextTable& table, const MeterLayout& layout);

}  // namespace roofyield
