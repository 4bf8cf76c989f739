#include "formats/meter/meter_channels.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/meter_words.hpp"

namespace roofyield {
namespace {

using Rows = std::vector<std::size_t>;
using RowsByLabel = std::map<std::string_view, Rows>;

/// Empty for a column with too many different values to be labels.
RowsByLabel rows_by_label(const TextTable& table, const Rows& rows, std::size_t column) {
  constexpr std::size_t most_labels = 12;
  RowsByLabel by_label;
  for (const std::size_t row : rows) {
    by_label[table.text(row, column)].push_back(row);
    if (by_label.size() > most_labels) return {};
  }
  return by_label;
}

std::size_t count_times(const Rows& rows, const MeterLayout& layout, const RowTimes& times) {
  std::set<double> distinct;
  for (const std::size_t row : rows) distinct.insert(times.times[row - layout.first_row].seconds);
  return distinct.size();
}

/// The share of the rows that have the time of another.
double repeated_share(const Rows& rows, const MeterLayout& layout, const RowTimes& times) {
  return 1 - static_cast<double>(count_times(rows, layout, times)) / static_cast<double>(rows.size());
}

bool is_id_column(const MeterLayout& layout, std::size_t column) {
  return has_word(layout.headings[column], "id meter customer mprn nmi ean register channel serial") &&
         unit_in(layout.headings[column]).empty();
}

std::vector<std::size_t> label_columns(const TextTable& table, const MeterLayout& layout, const Rows& rows) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (layout.is_of_time(column) || std::ranges::count(layout.day_columns, column) > 0) continue;
    const RowsByLabel by_label = rows_by_label(table, rows, column);
    const bool has_text =
        std::ranges::any_of(by_label, [&](const auto& item) { return !table.try_number(item.second[0], column); });
    if (by_label.size() > 1 && (has_text || is_id_column(layout, column))) columns.push_back(column);
  }
  return columns;
}

void keep_chosen_rows(const TextTable& table, const MeterLayout& layout, const std::string& channel, Rows& rows) {
  std::set<std::string> wanted{folded(trim(channel))};
  for (const std::string& label : split(channel, ',')) wanted.insert(folded(trim(label)));
  std::vector<bool> is_id;
  for (std::size_t column = 0; column < layout.width; ++column) is_id.push_back(is_id_column(layout, column));
  std::erase_if(rows, [&](std::size_t row) {
    for (std::size_t column = 0; column < layout.width; ++column) {
      const bool is_label = !layout.is_of_time(column) && (is_id[column] || !table.try_number(row, column));
      if (is_label && wanted.contains(folded(table.text(row, column)))) return false;
    }
    return true;
  });
  if (rows.empty()) throw DataError("{}: no row has the label {}; check load.channel", table.name(), quote(channel));
}

/// A label on rows that have their times to themselves is a tariff or a status, whatever its words.
void drop_other_quantities(const TextTable& table, const MeterLayout& layout, const RowTimes& times, Rows& rows) {
  for (const std::size_t column : label_columns(table, layout, rows)) {
    Rows kept;
    std::vector<std::string_view> exports;
    for (const auto& [label, own] : rows_by_label(table, rows, column)) {
      if (says_export(label)) exports.push_back(label);
      if (!says_export(label) && !says_other_quantity(label)) kept.insert(kept.end(), own.begin(), own.end());
    }
    if (kept.empty() ||
        2 * (count_times(rows, layout, times) - count_times(kept, layout, times)) >= rows.size() - kept.size())
      continue;
    for (const std::string_view label : exports) warn_of_exports(table.name(), quote(label) + " is");
    std::ranges::sort(kept);
    rows = std::move(kept);
  }
}

/// True for a label such as "Export" or "Active export interval (kWh)", and not for a name such as "British Gas".
bool names_other_flow(std::string_view label, bool table_has_unit) {
  const auto is_flow = [&](std::string_view text) {
    return says_sold(text) || says_gas(text) || has_word(text, "generation production reactive") ||
           (says_other_unit(text) && !table_has_unit);
  };
  const auto belongs = [&](const std::string& word) {
    return is_flow(word) || is_only_unit(word) || parse_integer(word) ||
           has_word(word, "active energy power interval usage consumption natural solar pv grid to total m");
  };
  return is_flow(label) && std::ranges::all_of(words_of(label), belongs);
}

/// Refuses rows that are all labelled as something other than the load.
void check_rows_are_load(const TextTable& table, const MeterLayout& layout, const Rows& rows) {
  const auto has_unit = [](const std::string& text) { return !unit_in(text).empty(); };
  const bool table_has_unit =
      std::ranges::any_of(layout.headings, has_unit) || std::ranges::any_of(table.rows()[rows[0]].cells, has_unit);
  for (std::size_t column = 0; column < layout.width; ++column) {
    const RowsByLabel by_label = rows_by_label(table, rows, column);
    const auto is_other = [&](const auto& item) { return names_other_flow(item.first, table_has_unit); };
    if (by_label.empty() || !std::ranges::all_of(by_label, is_other)) continue;
    throw DataError(
        "{}: its rows are labelled {}, which is not consumption of electricity. If they are the load, give --set "
        "load.channel=LABEL",
        table.name(), quote(by_label.begin()->first));
  }
}

}  // namespace

std::vector<MeterChannel> find_channels(const TextTable& table, const MeterLayout& layout, const RowTimes& times,
                                        const MeterOptions& options) {
  Rows rows(layout.end_row - layout.first_row);
  std::iota(rows.begin(), rows.end(), layout.first_row);
  if (options.channel.empty()) {
    drop_other_quantities(table, layout, times, rows);
    if (!rows.empty()) check_rows_are_load(table, layout, rows);
  } else {
    keep_chosen_rows(table, layout, options.channel, rows);
  }
  constexpr double most_repeated = 0.02;
  if (repeated_share(rows, layout, times) <= most_repeated) return {{"", rows}};

  for (const std::size_t column : label_columns(table, layout, rows)) {
    std::vector<MeterChannel> channels;
    std::vector<std::string> labels;
    for (auto& [label, own] : rows_by_label(table, rows, column)) {
      channels.push_back({std::string(label), std::move(own)});
      labels.push_back(quote(label));
    }
    if (std::ranges::any_of(
            channels, [&](const MeterChannel& one) { return repeated_share(one.rows, layout, times) > most_repeated; }))
      continue;
    const auto is_register = [](const MeterChannel& one) {
      return (says_load(one.label) || says_register(one.label)) && !has_word(one.label, "total net");
    };
    if (!options.channel.empty()) return channels;
    if (!std::ranges::all_of(channels, is_register)) {
      throw DataError(
          "{} has rows for each of {} in the column {}; choose the labels that add up to the load with --set "
          "load.channel=LABEL,LABEL",
          table.name(), join(labels), quote(layout.label(column)));
    }
    // "Actual usage" and "Forecast usage" both say load.
    if (std::ranges::none_of(channels, says_register, &MeterChannel::label))
      warn(fmt::format("{}: the rows {} are added up; set load.channel to confirm that or to choose among them",
                       table.name(), join(labels)));
    return channels;
  }
  return {{"", rows}};
}

}  // namespace roofyield
