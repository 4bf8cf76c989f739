#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_words.hpp"
#include "formats/timestamps.hpp"

namespace roofyield {
namespace {

using Columns = std::vector<std::size_t>;

Columns longest_run_of_intervals(const TextTable& table, const MeterLayout& layout) {
  const auto is_interval = [&](std::size_t column) {
    const std::string& heading = layout.headings[column];
    if (layout.is_of_time(column) || !table.try_number(layout.first_row, column)) return false;
    return layout.first_row == 0 || (heading.size() <= 24 && heading.find_first_of("0123456789") != std::string::npos);
  };
  Columns longest;
  Columns run;
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (is_interval(column)) {
      run.push_back(column);
    } else {
      run.clear();
    }
    if (run.size() > longest.size()) longest = run;
  }
  return longest;
}

/// True when a column holds the sum of the others, on the first day with any consumption.
bool holds_sum(const TextTable& table, const MeterLayout& layout, const Columns& run, std::size_t column) {
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row) {
    const auto number = [&](std::size_t at) { return value_or(table.try_number(row, at).value_or(0), 0); };
    double others = -number(column);
    for (const std::size_t other : run) others += number(other);
    if (others > 0) return std::abs(number(column) / others - 1) < 0.01;
  }
  return false;
}

/// A heading such as "Total 24h" has a figure too.
void drop_summaries(const TextTable& table, const MeterLayout& layout, Columns& run) {
  const auto is_summary = [&](std::size_t column) { return says_summary(layout.headings[column]); };
  if (!is_summary(run[run.size() / 2])) std::erase_if(run, is_summary);
  if (run.size() % 24 != 1) return;
  if (holds_sum(table, layout, run, run.back())) {
    run.pop_back();
  } else if (holds_sum(table, layout, run, run.front())) {
    run.erase(run.begin());
  }
}

/// The heading's time of day, or else its figures. It only serves to compare headings.
std::vector<double> place_in_day(const std::string& heading) {
  if (const std::optional<Stamp> time = parse_stamp("2018-01-01 " + heading)) return {time->hour};
  std::vector<double> figures;
  for (const std::string& word : words_of(heading)) {
    if (const std::optional<double> figure = parse_number(word); figure && exists(*figure)) figures.push_back(*figure);
  }
  return figures;
}

/// Columns may be sorted as text, so that hour 10 comes before hour 2, or run backwards.
void put_in_time_order(const MeterLayout& layout, Columns& run) {
  std::map<std::vector<double>, std::size_t> by_place;
  std::vector<double> before;
  int steps_back = 0;
  for (const std::size_t column : run) {
    const std::vector<double> place = place_in_day(layout.headings[column]);
    if (place < before) ++steps_back;
    by_place[place] = column;
    before = place;
  }
  // One step back is midnight, in a day that ends with 00:00 or starts at another hour.
  if (steps_back <= 1 || by_place.size() != run.size()) return;
  run.clear();
  for (const auto& [place, column] : by_place) run.push_back(column);
}

}  // namespace

Columns find_day_columns(const TextTable& table, const MeterLayout& layout) {
  Columns run = longest_run_of_intervals(table, layout);
  if (run.size() < 24) return {};
  drop_summaries(table, layout, run);
  const bool is_day = std::ranges::count(std::array<std::size_t, 8>{24, 25, 48, 50, 96, 100, 144, 288}, run.size()) > 0;
  // Without headings, nothing shows that a 25th column is an hour.
  if (!is_day || (layout.first_row == 0 && run.size() % 24 != 0)) return {};
  put_in_time_order(layout, run);
  return run;
}

}  // namespace roofyield
