#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace roofyield {

/// What the headings and labels of meter exports say, in the languages of the utilities that publish them.

/// Its words and figures in lower case, with each unit as one word, and "hour" as "h".
std::vector<std::string> words_of(std::string_view text);
/// True when the text has one of the words, which are in lower case and parted by spaces.
bool has_word(std::string_view text, std::string_view words);
/// True when it has one of the words `first`, and one of `second` comes next.
bool has_word_pair(std::string_view text, std::string_view first, std::string_view second);

struct AnyWord {
  std::string_view words;
  bool operator()(std::string_view text) const { return has_word(text, words); }
};

/// The unit that a text names, however it spells it: kwh, kw, wh, w, mwh or mw. Empty for none.
std::string unit_in(std::string_view text);
/// The same, but not for letters that read as part of a name, as in "WH Bakery".
std::string unit_outside_names(std::string_view text);
/// True for a text that is a unit and nothing else.
bool is_only_unit(std::string_view text);
/// True where a unit goes with a figure, as in "Contract: 9 kW" or "Total in kWh: 7300".
bool has_amount_of_unit(std::string_view text);
/// From that unit to kW, for a value over an interval of that length.
double factor_to_kw(const std::string& unit, double seconds);
/// The word "unit" itself.
inline constexpr AnyWord mentions_unit{"unit units uom einheit unité unite unidad eenheid"};

/// Consumption, or energy that is bought, whatever else the text says.
bool mentions_load(std::string_view text);
/// The same, without a word for export.
bool says_load(std::string_view text);
/// Energy that is generated or sold.
bool says_export(std::string_view text);
/// Energy that is sent to the grid, in so many words.
inline constexpr AnyWord says_sold{"export exports exported injection einspeisung teruglevering"};
bool says_gas(std::string_view text);
/// A unit that no load is read in, such as kVArh, MJ or m3.
bool says_other_unit(std::string_view text);
/// Gas, reactive power, money, voltage or the like.
bool says_other_quantity(std::string_view text);
/// A tariff's register, such as peak or night.
inline constexpr AnyWord says_register{
    "general peak offpeak shoulder sponge soak soaker sharer normal low high day night controlled ht nt "
    "hp hc dag nacht dal piek normaal tag"};
/// One phase of three, such as L2.
bool says_phase(std::string_view text);
/// A total, a mean or an extreme.
inline constexpr AnyWord says_summary{"total totaal totale sum summe somme suma gesamt daily max min mean average avg"};
inline constexpr AnyWord says_running_total{"cumulative accumulated cumulé cumulée kumuliert acumulado"};
/// When a record or a file was made, rather than when the energy was used.
inline constexpr AnyWord says_record_keeping{
    "created creation updated modified revision revised inserted uploaded downloaded exported generated "
    "printed made received processed published erstellt geändert"};
inline constexpr AnyWord mentions_time{"time timestamp date datetime h zeit heure hora"};
inline constexpr AnyWord says_start{
    "start starting begin beginning beginn from fra från van von ab début debut desde inicio inizio "
    "startzeit starttime"};
inline constexpr AnyWord says_end{
    "end ends ending to until til till ende bis tot eind einde fin hasta fine endzeit endtime"};

}  // namespace roofyield
