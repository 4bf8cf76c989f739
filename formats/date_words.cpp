#include "formats/date_words.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/text.hpp"
#include "core/units.hpp"

namespace roofyield {
namespace {

/// Each starts with the English name, and has a space before every name.
constexpr std::array<std::string_view, 12> month_names{
    " january janvier januar jänner enero gennaio janeiro januari styczeń stycznia января январь",
    " february février fevrier februar febrero febbraio fevereiro februari luty lutego февраля февраль",
    " march mars märz maerz mrz marzo março marco maart mrt marts marzec marca марта",
    " april avril abril aprile kwiecień kwietnia апреля апрель",
    " may mai mayo maggio maio mei maj maja мая май",
    " june juin juni junio giugno junho czerwiec czerwca июня июнь",
    " july juillet juli julio luglio julho lipiec lipca июля июль",
    " august août aout agosto augustus augusti sierpień sierpnia августа",
    " september septembre septiembre settembre setembro wrzesień września сентября сентябрь",
    " october octobre oktober octubre ottobre outubro październik października октября октябрь",
    " november novembre noviembre novembro listopada ноября ноябрь",
    " december décembre decembre dezember diciembre dicembre dezembro desember grudzień grudnia декабря декабрь"};

constexpr std::string_view weekday_names =
    " monday tuesday wednesday thursday friday saturday sunday lundi mardi mercredi jeudi vendredi samedi dimanche "
    "montag"
    " dienstag mittwoch donnerstag freitag samstag sonntag lunes martes miércoles jueves viernes sábado domingo lunedì"
    " martedì mercoledì giovedì venerdì sabato domenica maandag dinsdag woensdag donderdag vrijdag zaterdag zondag";

constexpr std::array<std::array<std::string_view, 2>, 12> thai_months{{{"มกราคม", "ม.ค"},
                                                                       {"กุมภาพันธ์", "ก.พ"},
                                                                       {"มีนาคม", "มี.ค"},
                                                                       {"เมษายน", "เม.ย"},
                                                                       {"พฤษภาคม", "พ.ค"},
                                                                       {"มิถุนายน", "มิ.ย"},
                                                                       {"กรกฎาคม", "ก.ค"},
                                                                       {"สิงหาคม", "ส.ค"},
                                                                       {"กันยายน", "ก.ย"},
                                                                       {"ตุลาคม", "ต.ค"},
                                                                       {"พฤศจิกายน", "พ.ย"},
                                                                       {"ธันวาคม", "ธ.ค"}}};

bool starts_a_name(std::string_view names, std::string_view word) {
  return word.size() >= 3 && names.find(' ' + std::string(word)) != std::string_view::npos;
}

}  // namespace

int month_named(std::string_view word) {
  const auto has_word = [&](std::string_view names) { return starts_a_name(names, word); };
  if (std::ranges::count_if(month_names, has_word) != 1) return 0;
  return static_cast<int>(std::ranges::find_if(month_names, has_word) - month_names.begin()) + 1;
}

bool is_date_filler(std::string_view word) {
  constexpr auto fillers = std::to_array<std::string_view>(
      {"t", "h",    "de", "del", "um", "uhr", "à",  "at", "st", "nd", "rd", "th", "er", "kl", "г",  "r",
       "น", "เวลา", "พ",  "ศ",   "mo", "di",  "mi", "do", "fr", "sa", "so", "ma", "wo", "vr", "za", "zo"});
  return std::ranges::count(fillers, word) > 0 || starts_a_name(weekday_names, word);
}

std::optional<int> half_day_named(std::string_view text) {
  std::string word = lower(text);
  std::erase(word, '.');
  if (word != "am" && word != "pm") return std::nullopt;
  return word == "am" ? 0 : 12;
}

std::optional<double> zone_abbreviated(std::string_view word) {
  static const std::map<std::string_view, double> zones{
      {"z", 0},       {"utc", 0},   {"gmt", 0},   {"wet", 0},   {"west", 1},      {"bst", 1},
      {"cet", 1},     {"mez", 1},   {"cest", 2},  {"mesz", 2},  {"eet", 2},       {"eest", 3},
      {"ict", 7},     {"awst", 8},  {"jst", 9},   {"aest", 10}, {"aedt", 11},     {"acst", 9.5},
      {"acdt", 10.5}, {"nzst", 12}, {"nzdt", 13}, {"est", -5},  {"edt", -4},      {"cdt", -5},
      {"mst", -7},    {"mdt", -6},  {"pst", -8},  {"pdt", -7},  {"cst", missing}, {"ist", missing}};
  const auto found = zones.find(word);
  return found == zones.end() ? std::nullopt : std::optional(found->second);
}

double offset_in_pair_h(std::string_view word) {
  if (word == "cst") return -6;
  return word == "ist" ? 1 : missing;
}

std::optional<std::string> with_thai_month_in_english(std::string_view text) {
  if (text.find('\xE0') == std::string_view::npos) return std::nullopt;
  for (std::size_t month = 0; month < 12; ++month) {
    for (const std::string_view name : thai_months[month]) {
      if (const std::size_t at = text.find(name); at != std::string_view::npos)
        return std::string(text).replace(at, name.size(), std::string(month_names[month].substr(0, 4)) + ' ');
    }
  }
  return std::nullopt;
}

}  // namespace roofyield
