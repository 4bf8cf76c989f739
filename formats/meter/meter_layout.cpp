#include "formats/meter/meter_layout.hpp"

#include <algorithm>
#include <cctype>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"

namespace roofyield {
namespace {

bool is_time_of_day(std::string_view text) {
  return text.find(':') <= 2 && parse_stamp("2018-01-01 " + std::string(text)).has_value();
}

double number_at(const TextTable& table, std::size_t row, std::size_t column) {
  return row < table.rows().size() ? table.try_number(row, column).value_or(missing) : missing;
}

/// Days from 1954 to 2118 that rise twice by the same whole minutes, up to an hour, beside another column.
bool starts_day_numbers(const TextTable& table, std::size_t row) {
  const double first = number_at(table, row, 0);
  const double minutes = 1440 * (number_at(table, row + 1, 0) - first);
  return first > 20000 && first < 80000 && table.rows()[row].cells.size() > 1 && minutes > 0.9 && minutes < 60.1 &&
         std::abs(1440 * (number_at(table, row + 2, 0) - first) - 2 * std::round(minutes)) < 0.1;
}

/// The first row with a date and something after it, or else the first that starts with a number.
MeterLayout find_first_row(const TextTable& table) {
  const std::size_t rows = std::min<std::size_t>(table.rows().size(), 200);
  const auto has_date = [&](std::size_t row, std::size_t column) {
    return row < rows && parse_stamp(table.text(row, column)).has_value();
  };
  for (std::size_t row = 0; row < rows; ++row) {
    if (starts_day_numbers(table, row)) return {.first_row = row, .date = 0, .has_day_numbers = true};
    for (std::size_t column = 0; column < std::min<std::size_t>(table.rows()[row].cells.size(), 20); ++column) {
      if (!has_date(row, column) || !has_date(row + 1, column)) continue;
      MeterLayout layout{row, column};
      if (is_time_of_day(table.text(row + 1, column + 1))) layout.time = column + 1;
      return layout;
    }
  }
  for (std::size_t row = 0; row < rows; ++row) {
    if (exists(number_at(table, row, 0))) return {row};
  }
  if (rows < 2) throw DataError("{} has no readings: each row needs a date and time, then a number", table.name());
  table.fail(rows - 1, fmt::format("{} is neither a reading nor a date and time; write it like 2024-01-31 13:30",
                                   quote(table.text(rows - 1, 0))));
}

/// Units come out as one word, however they are spelled: "kW h" and "Kilowatt-hours" are kwh.
std::vector<std::string> words_of(std::string_view heading) {
  static const std::map<std::string, std::string> short_forms{
      {"kilowatt", "kw"}, {"kilowatts", "kw"}, {"megawatt", "mw"}, {"megawatts", "mw"}, {"watt", "w"},
      {"watts", "w"},     {"hour", "h"},       {"hours", "h"},     {"hr", "h"},         {"hrs", "h"}};
  std::string text = lower(heading);
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalpha(c) == 0; }, ' ');
  std::vector<std::string> words;
  for (std::string& word : split(text, ' ')) {
    if (word.empty()) continue;
    if (short_forms.contains(word)) word = short_forms.at(word);
    const std::string joined = words.empty() ? "" : words.back() + word;
    if (std::ranges::count(std::array{"kw", "mw", "wh", "kwh", "mwh"}, joined) > 0) {
      words.back() = joined;
    } else {
      words.push_back(word);
    }
  }
  return words;
}

/// The first of `wanted` that the heading has, or nothing.
std::string word_in(std::string_view heading, std::initializer_list<const char*> wanted) {
  const std::vector<std::string> words = words_of(heading);
  const auto* found = std::ranges::find_first_of(wanted, words);
  return found == wanted.end() ? "" : *found;
}

bool says_load(std::string_view heading) {
  return !word_in(heading, {"load", "consumption", "usage", "demand", "import"}).empty();
}

bool looks_like_load(std::string_view heading) {
  return (says_load(heading) || !word_in(heading, {"kwh", "kw", "wh"}).empty()) &&
         word_in(heading, {"export", "exported", "feed", "generation", "production", "pv", "solar"}).empty();
}

}  // namespace

std::string unit_in(std::string_view heading) { return word_in(heading, {"kwh", "kw", "wh", "w", "mwh", "mw"}); }

MeterLayout find_meter_layout(const TextTable& table, const MeterOptions& options) {
  MeterLayout layout = find_first_row(table);
  const auto heading = [&](std::size_t column) {
    return std::string(layout.first_row > 0 ? table.text(layout.first_row - 1, column) : "");
  };
  const auto label = [&](std::size_t column) {
    return heading(column).empty() ? std::to_string(column + 1) : heading(column);
  };
  std::vector<std::size_t> numeric;
  std::vector<std::size_t> likely;
  std::vector<std::string> labels;
  const std::size_t width = std::max<std::size_t>(table.rows()[layout.first_row].cells.size(), 2);
  for (std::size_t column = 0; column < width; ++column) {
    bool any = false;
    for (std::size_t row = layout.first_row; row < table.rows().size() && !any; ++row)
      any = exists(number_at(table, row, column));
    if (!any || column == layout.date || column == layout.time) continue;
    numeric.push_back(column);
    labels.push_back(label(column));
    if (options.column.empty() ? looks_like_load(heading(column)) : folded(options.column) == folded(labels.back()))
      likely.push_back(column);
  }
  if (numeric.empty()) table.fail(layout.first_row, "no column holds numbers");
  if (numeric.size() == 1 && options.column.empty()) likely = numeric;
  if (likely.size() != 1) {
    throw DataError(
        "{}: say which column is the load with --set load.column=NAME, of: {}{}", table.name(), join(labels),
        numeric.size() >= 24                    ? ". Each row must be one reading, and not a day of them"
        : layout.first_row == 0 && !layout.date ? ". If it is one column with decimal commas, give it a heading"
                                                : "");
  }
  layout.value = likely[0];
  layout.heading = heading(layout.value);
  if (numeric.size() > 1 && options.column.empty() && !says_load(layout.heading))
    warn(fmt::format("{}: the column {} is taken as the load; load.column chooses another", table.name(),
                     quote(layout.heading)));
  return layout;
}

}  // namespace roofyield
