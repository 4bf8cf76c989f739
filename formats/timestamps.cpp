#include "formats/timestamps.hpp"

#include <algorithm>
#include <cctype>

#include "core/calendar.hpp"
#include "core/text.hpp"
#include "core/units.hpp"

namespace roofyield {
namespace {

struct Pieces {
  std::vector<std::string_view> numbers;
  int named_month = 0;
  int half_day = -1;  ///< 0 for a.m. and 12 for p.m.
  bool is_utc = false;
};

bool take_word(const std::string& word, Pieces& pieces) {
  constexpr std::string_view months = "jan feb mar apr may jun jul aug sep oct nov dec ";
  constexpr std::string_view days = "mon tue wed thu fri sat sun ";
  const std::string start = word.substr(0, 3) + ' ';
  if (word == "am" || word == "pm") {
    pieces.half_day = word == "am" ? 0 : 12;
  } else if (word == "z" || word == "utc" || word == "gmt") {
    pieces.is_utc = true;
  } else if (word.size() >= 3 && months.find(start) != std::string_view::npos) {
    pieces.named_month = static_cast<int>(months.find(start) / 4) + 1;
  } else {
    return word == "t" || word == "h" || (word.size() >= 3 && days.find(start) != std::string_view::npos);
  }
  return true;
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
    } else if (const std::string_view word = run(std::isalpha); !word.empty()) {
      if (!take_word(lower(word), pieces)) return std::nullopt;
    } else if (pieces.numbers.size() >= 5 && (text[0] == '+' || text[0] == '-')) {
      break;  // An offset from UTC, or the end of the interval.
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
  Stamp stamp{
      .year = at(year_first ? 0 : in_date - 1), .first = at(start), .second = at(start + 1), .is_utc = pieces->is_utc};
  if (year_first) stamp.order = DateOrder::month_first;
  if (pieces->named_month > 0) {
    stamp.second = pieces->named_month;
    stamp.order = DateOrder::day_first;
  }
  stamp.year += stamp.year < 70 ? 2000 : stamp.year < 100 ? 1900 : stamp.year > 2400 ? -543 : 0;
  stamp.has_time = numbers.size() > in_date;
  const int hour = pieces->half_day >= 0 ? at(in_date) % 12 + pieces->half_day : at(in_date);
  stamp.hour = hour + at(in_date + 1) / 60.0 + at(in_date + 2) / 3600.0;
  const bool real = exists(stamp.seconds(DateOrder::day_first)) || exists(stamp.seconds(DateOrder::month_first));
  return real && stamp.year >= 1900 && stamp.year < 2200 && stamp.hour <= 24 && at(in_date + 1) < 60
             ? std::optional(stamp)
             : std::nullopt;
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
