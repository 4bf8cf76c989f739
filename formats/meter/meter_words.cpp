#include "formats/meter/meter_words.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <utility>

#include "core/text.hpp"
#include "core/unicode.hpp"

namespace roofyield {
namespace {

constexpr std::string_view meter_units = "kwh kw wh w mwh mw";

/// A run of letters or of digits.
struct Word {
  std::string text;
  std::string marks_before;  ///< The spaces and punctuation between it and the word before.
  bool is_capital;           ///< Its first letter, as written.
  bool has_small_letter = false;
};

std::vector<Word> split_into_words(std::string_view text) {
  const auto passes = [&](int (*test)(int), std::size_t i) { return test(static_cast<unsigned char>(text[i])) != 0; };
  const auto is_letter = [&](std::size_t i) {
    return passes(std::isalpha, i) || static_cast<unsigned char>(text[i]) >= 0x80;
  };
  std::vector<Word> words;
  std::string marks;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!is_letter(i) && !passes(std::isdigit, i)) {
      marks += text[i];
      continue;
    }
    // In intervalEnd a capital starts a word, and in kWh it does not.
    const bool is_hump =
        i >= 2 && passes(std::isupper, i) && passes(std::islower, i - 1) && passes(std::islower, i - 2);
    if (words.empty() || !marks.empty() || is_hump || is_letter(i) != is_letter(i - 1))
      words.push_back({"", std::exchange(marks, ""), passes(std::isupper, i)});
    words.back().text += text[i];
    words.back().has_small_letter |= passes(std::islower, i);
  }
  for (Word& word : words) word.text = folded(word.text);
  return words;
}

bool is_among(const std::string& word, std::string_view words) {
  return std::ranges::count(split(words, ' '), word) > 0;
}

bool is_figure(const std::string& word) { return word[0] >= '0' && word[0] <= '9'; }

/// The hour of "hour ending" is no part of a unit before it.
bool is_hour_of_interval(const std::vector<Word>& words, std::size_t i) {
  return i + 1 < words.size() && (words[i].text == "hour" || words[i].text == "hr") &&
         is_among(words[i + 1].text, "ending end ended beginning starting start commencing");
}

bool is_announced(const std::vector<Word>& words, std::size_t i) {
  return i > 0 && is_among(words[i - 1].text, "k in en unit units power demand");
}

/// A lone w is also short for "with", and is Polish for "in".
bool is_w_of_prose(const std::vector<Word>& words, std::size_t i, bool has_small_letters) {
  if (words[i].text != "w" || i + 1 == words.size()) return false;
  const Word& next = words[i + 1];
  if (next.marks_before.starts_with('/')) return next.text != "h";
  if (next.marks_before != " " || is_figure(next.text) || is_among(next.text, "h hr hour hours")) return false;
  return !is_announced(words, i) && !(words[i].is_capital && has_small_letters && i > 0);
}

/// Units come out as one word, however they are spelled: "kW h" and "Kilowatt-hours" are kwh.
std::vector<Word> words_with_units(std::string_view text) {
  static const std::map<std::string, std::string> short_forms{
      {"kilowatt", "kw"}, {"kilowatts", "kw"}, {"megawatt", "mw"}, {"megawatts", "mw"}, {"watt", "w"},
      {"watts", "w"},     {"hour", "h"},       {"hours", "h"},     {"hr", "h"},         {"hrs", "h"}};
  const std::vector<Word> given = split_into_words(text);
  const bool has_small_letters = upper(text) != text;
  std::vector<Word> words;
  for (std::size_t i = 0; i < given.size(); ++i) {
    Word word = given[i];
    if (is_w_of_prose(given, i, has_small_letters)) word.text = "with";
    if (short_forms.contains(word.text)) word.text = short_forms.at(word.text);
    const bool may_join = !words.empty() && !is_hour_of_interval(given, i) &&
                          word.marks_before.find_first_not_of(" -_.*/") == std::string::npos;
    const std::string joined = may_join ? words.back().text + word.text : "";
    if (joined == "kw" || joined == "mw" || joined == "wh" || joined == "kwh" || joined == "mwh") {
      words.back().text = joined;
    } else if ((joined == "kwhh" || joined == "whh" || joined == "mwhh") && trim(word.marks_before) == "/") {
      words.back().text.pop_back();  // kWh/h is kW.
    } else {
      words.push_back(std::move(word));
    }
  }
  return words;
}

/// True for the short unit at `i` when it reads as part of a name, as in "WH Bakery" or "Building W".
bool is_part_of_name(const std::vector<Word>& words, std::size_t i) {
  if (words[i].text.size() > 2 || !words[i].is_capital || is_announced(words, i)) return false;
  if (words[i].text == "wh" && words[i].has_small_letter) return false;  // Wh is the unit's own spelling.
  const auto is_name = [](const Word& word, const std::string& gap) {
    return word.is_capital && gap.find_first_not_of(" .&") == std::string::npos && !mentions_load(word.text);
  };
  if (i + 1 < words.size() && is_name(words[i + 1], words[i + 1].marks_before)) return true;
  return words[i].text == "w" && i > 0 && is_name(words[i - 1], words[i].marks_before);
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

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  for (Word& word : words_with_units(text)) words.push_back(std::move(word.text));
  return words;
}

bool has_word(std::string_view text, std::string_view words) { return !word_in(text, words).empty(); }

std::string unit_outside_names(std::string_view text) {
  const std::vector<Word> words = words_with_units(text);
  for (const std::string& unit : split(meter_units, ' ')) {
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i].text == unit && !is_part_of_name(words, i)) return unit;
    }
  }
  return "";
}

std::string unit_in(std::string_view text) { return word_in(text, meter_units); }

bool is_only_unit(std::string_view text) {
  return text.find_first_of("0123456789") == std::string_view::npos && words_of(text).size() == 1 &&
         !unit_in(text).empty();
}

double factor_to_kw(const std::string& unit, double seconds) {
  const double prefix = unit.starts_with('w') ? 1e-3 : unit.starts_with('m') ? 1e3 : 1;
  return prefix * (unit.ends_with('h') ? 3600 / seconds : 1);
}

bool has_amount_of_unit(std::string_view text) {
  const std::vector<Word> words = words_with_units(text);
  const auto is_amount_at = [&](std::size_t i) {
    if (i >= words.size() || !is_figure(words[i].text)) return false;
    const std::int64_t number = parse_integer(words[i].text).value_or(0);
    const bool is_year = number >= 1990 && number < 2100 && words[i].marks_before.find(':') == std::string::npos;
    const bool is_step = i + 1 < words.size() && (words[i + 1].text.starts_with("min") || words[i + 1].text == "h");
    return !is_year && !is_step;
  };
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!is_among(words[i].text, meter_units)) continue;
    const bool follows_figure = i > 0 && is_figure(words[i - 1].text) && trim(words[i].marks_before).empty();
    if (follows_figure || is_amount_at(i + 1)) return true;
  }
  return false;
}

bool mentions_load(std::string_view text) {
  return has_word(text,
                  "load usage use demand import imported delivered levering prelievo prelevata pobór soutirage") ||
         has_part(
             text,
             "consum consomm verbrauch bezug verbruik afname förbrukning forbru kulutus zużycie 1.8. 1.29. การใช้ไฟ");
}

bool says_load(std::string_view text) { return mentions_load(text) && !says_export(text); }

bool says_export(std::string_view text) {
  const bool is_midday_rate = has_word(text, "sponge soak soaker sharer");
  return has_word(text, "feed pv received returned surplus vertida vertido immessa oddanie") ||
         (has_word(text, "solar") && !is_midday_rate) ||
         has_part(text,
                  "export generat generac generad generaz produ inject einspeis erzeug teruglever excedent autoconsum "
                  "2.8. 2.29.");
}

bool has_word_pair(std::string_view text, std::string_view first, std::string_view second) {
  const std::vector<std::string> words = words_of(text);
  const auto is_pair = [&](const std::string& word, const std::string& next) {
    return is_among(word, first) && is_among(next, second);
  };
  return std::ranges::adjacent_find(words, is_pair) != words.end();
}

bool says_gas(std::string_view text) {
  return has_word(text, "gas gaz erdgas aardgas gasverbrauch gasverbruik") && !has_part(text, "elec elek élec strom");
}

bool says_other_unit(std::string_view text) {
  const bool has_cubic_metres = has_word_pair(text, "m", "3");
  return unit_in(text).empty() && (has_cubic_metres || has_word(text,
                                                                "kvar kvarh var varh kva kvah gwh kj mj gj btu kbtu "
                                                                "mmbtu therm therms ccf mcf m³ litres liters gallons"));
}

bool says_other_quantity(std::string_view text) {
  if (says_gas(text) || says_other_unit(text)) return true;
  if (says_load(text) && !unit_in(text).empty() && !has_word(text, "cost")) return false;
  return has_word(text,
                  "kvar kvarh var varh kva kvah cost price charge eur gbp usd voltage volt factor co temperature temp "
                  "kosten preis") ||
         has_part(text, "reacti réacti blind capacitie inductie € $ £");
}

bool says_phase(std::string_view text) { return has_word_pair(text, "l ph phase fase", "1 2 3 a b c r s t"); }

}  // namespace roofyield
