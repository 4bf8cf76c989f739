#include "formats/meter/zone_words.hpp"

#include <algorithm>
#include <cmath>
#include <regex>
#include <vector>

#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "formats/date_words.hpp"
#include "formats/meter/meter_words.hpp"
#include "formats/timestamps.hpp"

namespace roofyield {
namespace {

using Kind = StatedZone::Kind;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_small(char c) { return c >= 'a' && c <= 'z'; }
bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
bool is_sign(char c) { return c == '+' || c == '-'; }

/// A word, or a figure with its sign and inner marks, such as +05:30 or 2024-01-31.
struct Token {
  std::string text;
  bool is_adjacent;  ///< Only spaces part it from the token before.
  bool is_defined;   ///< An equals sign follows it, or a colon and a word.

  bool is_signed() const { return is_sign(text[0]); }
  bool is_figure() const { return is_digit(text.back()); }
  bool is_moment() const {
    const auto marks = std::ranges::count_if(text, [](char c) { return c == '-' || c == '/' || c == '.'; });
    return is_digit(text[0]) && (marks >= 2 || text.find(':') != std::string::npos);
  }
  /// Also where it is run together with other words, as in DATETIMEUTC.
  bool is_utc() const {
    const std::string word = lower(text);
    return word.starts_with("utc") || word.ends_with("utc") || word.starts_with("gmt") ||
           (word.ends_with("gmt") && !word.ends_with("mgmt"));
  }
};

std::vector<Token> tokens_of(std::string_view given) {
  const std::string text = with_plain_marks(std::string(given));
  // An offset, another figure, or a word, which a capital after a small letter ends. The counts bound the recursion.
  static const std::regex token(
      R"([+-] {0,9}\d(?:[:.,]?\d){0,30}|\d(?:[:./-]?\d){0,30}|[A-Z]{0,40}[a-z]{1,40}|[A-Z]{1,40})");
  std::vector<Token> tokens;
  for (std::sregex_iterator match(text.begin(), text.end(), token), end; match != end; ++match) {
    const auto next_after = [&](const char* marks) {
      return text[std::min(text.find_first_not_of(marks, match->position() + match->length()), text.size())];
    };
    const bool is_defined = next_after(" ") == '=' || (next_after(" ") == ':' && is_small(next_after(": ")));
    tokens.push_back({match->str(), match->prefix().str().find_first_not_of(' ') == std::string::npos, is_defined});
    std::erase(tokens.back().text, ' ');
  }
  return tokens;
}

/// Reads 7, +07:00, -0500, +530, +5.5 and +5.30. Missing for an offset that no place has.
double offset_of(std::string figure) {
  if (!is_sign(figure[0])) figure.insert(0, "+");
  std::ranges::replace(figure, ',', '.');
  if (figure.ends_with(".30") || figure.ends_with(".45")) figure[figure.size() - 3] = ':';
  if (figure.size() == 4 && figure.find_first_of(":.") == std::string::npos) figure.insert(1, "0");
  if (figure.find_first_of("-/", 1) != std::string::npos) return missing;
  const double sign = figure[0] == '-' ? -1 : 1;
  const double hours = figure.find('.') == std::string::npos ? parse_utc_offset_h(figure)
                                                             : sign * parse_number(figure.substr(1)).value_or(missing);
  const bool is_real = std::abs(hours) <= 14 && std::fmod(hours, std::abs(hours) < 3 ? 1 : 0.25) == 0;
  return is_real ? hours : missing;
}

std::string zone_name_in(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace_if(
      spaced, [](char c) { return std::string_view("()[]:,=").find(c) != std::string_view::npos; }, ' ');
  for (const std::string& word : split(spaced, ' ')) {
    if (word.find('/') != std::string::npos && TimeZone::named(word)) return word;
  }
  return "";
}

/// As in "not UTC", "not in UTC" and "converted from UTC".
bool is_denied(const std::vector<Token>& tokens, std::size_t i) {
  if (i > 0 && has_word(tokens[i - 1].text, "in en")) --i;
  if (i == 0) return false;
  if (has_word(tokens[i - 1].text, "from")) return i > 1 && has_word(tokens[i - 2].text, "converted");
  return has_word(tokens[i - 1].text, "not no without nicht non pas niet");
}

bool affirms(const std::vector<Token>& tokens, std::string_view words) {
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (has_word(tokens[i].text, words) && !is_denied(tokens, i)) return true;
  }
  return false;
}

bool follows_moment(const std::vector<Token>& tokens, std::size_t i) {
  if (i == 0) return false;
  if (tokens[i - 1].is_moment() || has_word(tokens[i - 1].text, "am pm")) return true;
  // As in "5 Jan 2024" and "Jan 5, 2024".
  const auto is_month = [&](std::size_t back) { return i >= back && month_named(lower(tokens[i - back].text)) > 0; };
  return tokens[i - 1].is_figure() && (is_month(2) || is_month(3));
}

/// The offsets that a text gives, by how it gives them.
struct Offsets {
  std::vector<double> in_figures;  ///< Missing for one that cannot be read.
  std::vector<double> in_words;    ///< Such as EST, or UTC without a figure.
  bool has_utc = false;
  bool has_legend = false;  ///< Such as "EST = estimated", which gives no offset.
};

Offsets offsets_in(const std::vector<Token>& tokens, bool is_labelled, bool is_on_time) {
  Offsets offsets;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const Token& token = tokens[i];
    const bool has_figure_next = i + 1 < tokens.size() && tokens[i + 1].is_signed() && tokens[i + 1].is_adjacent;
    if (is_denied(tokens, i) || follows_moment(tokens, i)) {
      if (has_figure_next) ++i;
    } else if (token.is_utc() && has_figure_next) {
      offsets.in_figures.push_back(offset_of(tokens[++i].text));
    } else if (token.is_utc()) {
      offsets.in_words.push_back(0);
      offsets.has_utc = true;
    } else if (token.is_signed()) {
      // Without a label, only the form +07:00 tells an offset from any other number.
      const bool is_in_full = is_on_time && token.text.size() == 6 && token.text[3] == ':';
      if (is_labelled || is_in_full || !offsets.in_figures.empty()) {
        const double offset_h = offset_of(token.text);
        if (exists(offset_h) || offsets.in_figures.empty()) offsets.in_figures.push_back(offset_h);
      }
    } else if (is_on_time && token.text.size() >= 3 && std::ranges::all_of(token.text, is_capital)) {
      // In small letters, abbreviations such as EST and WET are ordinary words.
      const double offset_h = zone_abbreviated(lower(token.text)).value_or(missing);
      if (!exists(offset_h)) continue;
      offsets.has_legend |= token.is_defined;
      if (!token.is_defined || is_labelled) offsets.in_words.push_back(offset_h);
    }
  }
  return offsets;
}

/// One offset, or those of winter and summer.
StatedZone zone_with(const std::vector<double>& offsets_h) {
  if (!std::ranges::all_of(offsets_h, [](double offset_h) { return exists(offset_h); })) return {Kind::unreadable};
  const auto [least, most] = std::ranges::minmax(offsets_h);
  if (most != least && most != least + 1) return {Kind::unknown};
  return {.kind = Kind::known, .offset_h = least, .has_summer_time = most > least};
}

}  // namespace

StatedZone zone_in(std::string_view text) {
  const bool is_labelled = is_zone_label(text);
  const bool is_on_all_times = is_labelled || has_word(text, "times timestamps zeiten zeitstempel");
  if (!is_on_all_times && says_record_keeping(text)) return {};
  if (std::string name = zone_name_in(text); !name.empty() && (is_on_all_times || !has_moment(text)))
    return {.kind = Kind::known, .name = std::move(name)};

  const std::vector<Token> tokens = tokens_of(text);
  const bool is_on_time = is_on_all_times || mentions_time(text);
  const Offsets offsets = offsets_in(tokens, is_labelled, is_on_time);
  if (!offsets.in_figures.empty()) return zone_with(offsets.in_figures);

  // Spreadsheets drop the plus sign of a cell such as +7.
  const bool promises_figure = is_labelled && affirms(tokens, "offset utcoffset");
  if (is_labelled && (promises_figure || offsets.has_utc) && tokens.back().is_figure()) {
    const double offset_h = offset_of(tokens.back().text);
    if (exists(offset_h) || promises_figure) return zone_with({offset_h});
  }
  const bool is_local = affirms(tokens, "local locale lokal lokale ortszeit");
  if (promises_figure) return {Kind::unknown};
  if (is_local && offsets.has_utc && has_word(text, "utc")) return {Kind::unknown};
  if (!offsets.in_words.empty()) return zone_with(offsets.in_words);
  if (is_local && is_on_time) return {Kind::local};
  return {is_labelled || offsets.has_legend ? Kind::unknown : Kind::none};
}

bool is_zone_label(std::string_view text) {
  const std::vector<std::string> words = words_of(text);
  return has_word(text, "timezone tz zeitzone tijdzone fuseau utcoffset") || has_word_pair(text, "time", "zone") ||
         (has_word(text, "offset") && (words.size() == 1 || has_word(text, "utc gmt time")));
}

bool has_moment(std::string_view text) {
  const std::vector<std::string> words = words_of(text);
  const auto is_month_and_figure = [](const std::string& word, const std::string& next) {
    return month_named(word) > 0 && is_digit(next[0]);
  };
  return std::ranges::any_of(tokens_of(text), &Token::is_moment) ||
         std::ranges::adjacent_find(words, is_month_and_figure) != words.end();
}

}  // namespace roofyield
