#include "formats/meter/meter_words.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <vector>

#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "core/unicode.hpp"
#include "formats/timestamps.hpp"

namespace roofyield {
namespace {

constexpr std::string_view meter_units = "kwh kw wh w mwh mw";

/// Units come out as one word, however they are spelled: "kW h" and "Kilowatt-hours" are kwh.
std::vector<std::string> words_of(std::string_view given) {
  static const std::map<std::string, std::string> short_forms{
      {"kilowatt", "kw"}, {"kilowatts", "kw"}, {"megawatt", "mw"}, {"megawatts", "mw"}, {"watt", "w"},
      {"watts", "w"},     {"hour", "h"},       {"hours", "h"},     {"hr", "h"},         {"hrs", "h"}};
  std::string spaced;
  const auto is_lower = [&](std::size_t i) {
    return i < given.size() && std::islower(static_cast<unsigned char>(given[i])) != 0;
  };
  for (std::size_t i = 0; i < given.size(); ++i) {
    const auto c = static_cast<unsigned char>(given[i]);
    // In intervalEnd a capital starts a word, and in kWh it does not.
    if (std::isupper(c) != 0 && i >= 2 && is_lower(i - 1) && is_lower(i - 2)) spaced += ' ';
    // A bracket is a word of its own, so that no unit is joined across it.
    spaced += std::isalpha(c) != 0 || c >= 0x80 ? std::string(1, given[i]) : c == '(' || c == ')' ? " ( " : " ";
  }
  std::vector<std::string> words;
  for (std::string& word : split(folded(spaced), ' ')) {
    if (word.empty()) continue;
    if (short_forms.contains(word)) word = short_forms.at(word);
    const std::string joined = words.empty() ? "" : words.back() + word;
    if (std::ranges::count(std::array{"kw", "mw", "wh", "kwh", "mwh"}, joined) > 0) {
      words.back() = joined;
    } else if (joined == "kwhh" || joined == "whh" || joined == "mwhh") {
      words.back().pop_back();  // kWh/h is kW.
    } else {
      words.push_back(word);
    }
  }
  std::erase(words, "(");
  return words;
}

/// The first of `wanted` that the text has, or nothing.
std::string word_in(std::string_view text, std::string_view wanted) {
  const std::vector<std::string> words = words_of(text);
  const std::vector<std::string> candidates = split(wanted, ' ');
  const auto found = std::ranges::find_first_of(candidates, words);
  return found == candidates.end() ? "" : *found;
}

/// For compound words, codes, and scripts without spaces.
bool has_part(std::string_view text, std::string_view parts) {
  const std::string whole = folded(text);
  return std::ranges::any_of(split(parts, ' '),
                             [&](const std::string& part) { return whole.find(part) != std::string::npos; });
}

}  // namespace

bool has_word(std::string_view text, std::string_view words) { return !word_in(text, words).empty(); }

std::string unit_in(std::string_view text) { return word_in(text, meter_units); }

bool is_only_unit(std::string_view text) {
  return text.find_first_of("0123456789") == std::string_view::npos && words_of(text).size() == 1 &&
         !unit_in(text).empty();
}

double factor_to_kw(const std::string& unit, double seconds) {
  const double prefix = unit.starts_with('w') ? 1e-3 : unit.starts_with('m') ? 1e3 : 1;
  return prefix * (unit.ends_with('h') ? 3600 / seconds : 1);
}

bool says_load(std::string_view text) {
  return !says_export(text) &&
         (has_word(
              text,
              "load usage use demand import imported delivered levering last prelievo prelevata pobór soutirage") ||
          has_part(
              text,
              "consum consomm verbrauch bezug verbruik afname förbrukning forbru kulutus zużycie 1.8. 1.29. การใช้ไฟ"));
}

bool says_export(std::string_view text) {
  return has_word(text, "feed pv solar received returned surplus vertida vertido immessa oddanie") ||
         has_part(text,
                  "export generat generac generad generaz produ inject einspeis erzeug teruglever excedent autoconsum "
                  "2.8. 2.29.");
}

bool says_other_quantity(std::string_view text) {
  if (says_load(text) && !unit_in(text).empty() && !has_word(text, "gas cost")) return false;
  return has_word(text,
                  "kvar kvarh var varh kva kvah cost price charge eur gbp usd voltage volt factor co temperature temp "
                  "kosten preis") ||
         has_part(text, "reacti réacti blind capacitie inductie € $ £");
}

bool says_register(std::string_view text) {
  return has_word(
      text,
      "general peak offpeak shoulder normal low high day night controlled ht nt hp hc dag nacht dal piek normaal tag");
}

bool says_start(std::string_view text) {
  return has_word(
      text,
      "start starting begin beginning beginn from van von ab début debut desde inicio inizio startzeit starttime");
}

bool says_end(std::string_view text) {
  return has_word(text, "end ends ending to until ende bis tot eind einde fin hasta fine endzeit endtime");
}

double utc_offset_in(std::string_view text) {
  const std::string word = word_in(text, "utc gmt");
  if (word.empty()) return missing;
  std::string rest = lower(text);
  rest.erase(0, std::min(rest.find(word), rest.size()));
  std::erase(rest, ' ');
  return rest.size() > word.size() ? value_or(parse_utc_offset_h(rest.substr(word.size())), 0) : 0;
}

std::string time_zone_in(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace_if(
      spaced, [](char c) { return std::string_view("()[]:,=").find(c) != std::string_view::npos; }, ' ');
  for (const std::string& word : split(spaced, ' ')) {
    if (word.find('/') != std::string::npos && TimeZone::named(word)) return word;
  }
  return "";
}

}  // namespace roofyield
