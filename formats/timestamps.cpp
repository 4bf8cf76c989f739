#include "formats/timestamps.hpp"

#include <algorithm>
#include <cctype>

#include "core/calendar.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "core/units.hpp"
#include "formats/date_words.hpp"

namespace roofyield {
namespace {

struct Pieces {
  std::vector<std::string_view> numbers;
  int named_month = 0;
  int half_day = -1;  ///< 0 for a.m. and 12 for p.m.
  double offset_h = missing, paired_offset_h = missing;
};

bool take_word(const std::string& word, Pieces& pieces) {
  if (word == "t") return true;
  if (const std::optional<int> half_day = half_day_named(word)) {
    pieces.half_day = *half_day;
  } else if (const std::optional<double> offset_h = zone_abbreviated(word)) {
    pieces.offset_h = *offset_h;
    pieces.paired_offset_h = offset_in_pair_h(word);
  } else if (const int month = month_named(word); month > 0) {
    pieces.named_month = month;
  } else {
    return is_date_filler(word);
  }
  return true;
}

int is_letter(int c) { return std::isalpha(c) != 0 || c >= 0x80 ? 1 : 0; }

/// How many parts of a time of day have been read: 1 for the hour, and 2 or more with the minutes.
std::ptrdiff_t parts_of_time(const Pieces& pieces) {
  if (pieces.numbers.empty() || pieces.numbers[0].size() < 8)
    return std::ssize(pieces.numbers) - (pieces.named_month > 0 ? 2 : 3);
  std::ptrdiff_t digits = 0;
  for (const std::string_view number : pieces.numbers) digits += std::ssize(number);
  return std::max((digits - 8) / 2, std::ssize(pieces.numbers) - 3);
}

bool starts_offset(std::string_view rest, const Pieces& pieces) {
  if (rest[0] != '+' && rest[0] != '-') return false;
  if (parts_of_time(pieces) != 1) return parts_of_time(pieces) > 1;
  // After the hour alone, a dash may also lead to the minutes, as in 13-15 or 13-15-00.
  return rest[0] == '+' || (rest.size() >= 5 && rest.find_first_not_of("0123456789:", 1) == std::string_view::npos);
}

std::optional<Pieces> pieces_of(std::string_view text) {
  Pieces pieces;
  const auto run = [&](int (*passes)(int)) {
    const auto* end = std::find_if_not(text.begin(), text.end(), [&](unsigned char c) { return passes(c) != 0; });
    const std::string_view taken = text.substr(0, end - text.begin());
    text.remove_prefix(taken.size());
    return taken;
  };
  while (!text.empty()) {
    if (const std::string_view digits = run(std::isdigit); !digits.empty()) {
      if (digits.size() > 14) return std::nullopt;
      pieces.numbers.push_back(digits);
    } else if (const std::string_view word = run(is_letter); !word.empty()) {
      if (!take_word(word.size() == 1 ? lower(word) : folded(word), pieces)) return std::nullopt;
    } else if (starts_offset(text, pieces)) {
      pieces.offset_h = value_or(parse_utc_offset_h(text), pieces.offset_h);
      break;
    } else {
      text.remove_prefix(1);
    }
  }
  return pieces;
}

/// 20180131 and 1315 become numbers of two digits after the year.
void cut_up_compact(std::vector<std::string_view>& numbers) {
  std::vector<std::string_view> cut{numbers[0].substr(0, 4)};
  numbers[0].remove_prefix(4);
  for (std::string_view digits : numbers) {
    for (; digits.size() > 2; digits.remove_prefix(2)) cut.push_back(digits.substr(0, 2));
    cut.push_back(digits);
  }
  numbers = cut;
}

}  // namespace

double Stamp::seconds(DateOrder otherwise) const {
  const bool day_first = (order == DateOrder::automatic ? otherwise : order) == DateOrder::day_first;
  return unix_seconds(year, day_first ? second : first, day_first ? first : second) + std::round(3600 * hour);
}

std::optional<Stamp> parse_stamp(std::string_view text) {
  if (text.size() > 4 && same_ignoring_case(text.substr(text.size() - 3), ".m."))
    return parse_stamp(std::string(text.substr(0, text.size() - 3)) + 'm');
  const std::optional<std::string> from_thai = with_thai_month_in_english(text);
  std::string plain;
  if (std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; }))
    text = plain = with_plain_marks(from_thai.value_or(std::string(text)));
  auto pieces = pieces_of(text);
  if (!pieces || pieces->numbers.empty()) return std::nullopt;
  std::vector<std::string_view>& numbers = pieces->numbers;
  if (numbers[0].size() >= 8) cut_up_compact(numbers);
  const std::size_t in_date = pieces->named_month > 0 ? 2 : 3;
  if (numbers.size() < in_date) return std::nullopt;
  const auto at = [&](std::size_t i) {
    return i < numbers.size() ? static_cast<int>(parse_integer(numbers[i].substr(0, 6)).value_or(0)) : 0;
  };

  const bool year_first = numbers[0].size() == 4;
  const std::size_t start = year_first ? 1 : 0;
  Stamp stamp{.year = at(year_first ? 0 : in_date - 1),
              .first = at(start),
              .second = at(start + 1),
              .offset_h = pieces->offset_h,
              .paired_offset_h = pieces->paired_offset_h};
  if (year_first) stamp.order = DateOrder::month_first;
  if (pieces->named_month > 0) {
    stamp.second = pieces->named_month;
    stamp.order = DateOrder::day_first;
  }
  if (from_thai && stamp.year < 100) stamp.year += 2500;
  stamp.has_short_year = stamp.year < 100;
  stamp.year += stamp.year < 70 ? 2000 : stamp.year < 100 ? 1900 : stamp.year > 2400 ? -543 : 0;
  stamp.has_time = numbers.size() > in_date;
  const int hour = pieces->half_day >= 0 ? at(in_date) % 12 + pieces->half_day : at(in_date);
  stamp.hour = hour + at(in_date + 1) / 60.0 + at(in_date + 2) / 3600.0;
  const bool real = exists(stamp.seconds(DateOrder::day_first)) || exists(stamp.seconds(DateOrder::month_first));
  return real && stamp.year >= 1900 && stamp.year < 2200 && stamp.hour <= 24 && at(in_date + 1) < 60
             ? std::optional(stamp)
             : std::nullopt;
}

std::optional<Stamp> parse_time_of_day(std::string_view text) {
  const std::size_t mark = text.find_first_of(":h");
  const bool starts_with_hour = (mark == 1 || mark == 2) && parse_integer(text.substr(0, mark));
  return starts_with_hour ? parse_stamp("2018-01-01 " + std::string(text)) : std::nullopt;
}

std::string with_plain_marks(std::string text) {
  for (const auto& [mark, plain] :
       {std::pair<std::string_view, char>("\u00A0", ' '), {"\u202F", ' '}, {"\u2013", '-'}, {"\u2212", '-'}}) {
    for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark))
      text.replace(at, mark.size(), 1, plain);
  }
  return text;
}

double parse_utc_offset_h(std::string_view text) {
  if (text.size() < 2 || (text[0] != '+' && text[0] != '-')) return missing;
  const std::string_view amount = text.substr(1, text.find_first_not_of("0123456789:", 1) - 1);
  std::vector<std::string> parts = split(amount, ':');
  if (parts.size() == 1 && amount.size() == 4) parts = {parts[0].substr(0, 2), parts[0].substr(2)};
  if (parts.empty() || parts[0].size() > 2 || text.substr(1 + amount.size()).starts_with('.')) return missing;
  const auto part = [&](std::size_t i) { return i < parts.size() ? parse_number(parts[i]).value_or(missing) : 0; };
  return part(0) <= 24 && part(1) < 60 ? (text[0] == '-' ? -1 : 1) * (part(0) + part(1) / 60) : missing;
}

std::optional<DateOrder> date_order_of(const std::vector<Stamp>& stamps) {
  if (std::ranges::count(stamps, DateOrder::automatic, &Stamp::order) == 0) return DateOrder::day_first;
  const auto fits = [&](DateOrder order) {
    return std::ranges::all_of(stamps, [&](const Stamp& stamp) { return exists(stamp.seconds(order)); });
  };
  const bool day_first = fits(DateOrder::day_first);
  if (day_first == fits(DateOrder::month_first)) return std::nullopt;
  return day_first ? DateOrder::day_first : DateOrder::month_first;
}

}  // namespace roofyield
