#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/meter_table.hpp"
#include "formats/meter/meter_words.hpp"

namespace roofyield {
namespace {

/// Empty for a column with too many different values to be labels.
MeterChannels rows_by_label(const TextTable& table, const MeterSeries& rows, std::size_t column) {
  constexpr std::size_t most_labels = 12;
  MeterChannels by_label;
  for (const MeterValue& one : rows) {
    by_label[table.text(one.row, column)].push_back(one);
    if (by_label.size() > most_labels) return {};
  }
  return by_label;
}

std::size_t count_times(const MeterSeries& rows) {
  std::set<double> distinct;
  for (const MeterValue& one : rows) distinct.insert(one.seconds);
  return distinct.size();
}

/// True when over 2% of the rows have the time of another.
bool repeats_times(const MeterSeries& rows) { return 50 * (rows.size() - count_times(rows)) > rows.size(); }

bool is_id_column(const MeterLayout& layout, std::size_t column) {
  return has_word(layout.headings[column], "id meter customer mprn nmi ean register channel serial") &&
         unit_in(layout.headings[column]).empty();
}

std::vector<std::size_t> label_columns(const TextTable& table, const MeterLayout& layout, const MeterSeries& rows) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (layout.is_of_time(column) || std::ranges::count(layout.day_columns, column) > 0) continue;
    const MeterChannels by_label = rows_by_label(table, rows, column);
    const bool has_text =
        std::ranges::any_of(by_label, [&](const auto& item) { return !table.try_number(item.second[0].row, column); });
    if (by_label.size() > 1 && (has_text || is_id_column(layout, column))) columns.push_back(column);
  }
  return columns;
}

void keep_chosen_rows(const TextTable& table, const MeterLayout& layout, const std::string& channel,
                      MeterSeries& rows) {
  std::set<std::string> wanted{folded(trim(channel))};
  for (const std::string& label : split(channel, ',')) wanted.insert(folded(trim(label)));
  std::vector<bool> is_id;
  for (std::size_t column = 0; column < layout.width; ++column) is_id.push_back(is_id_column(layout, column));
  std::erase_if(rows, [&](const MeterValue& one) {
    for (std::size_t column = 0; column < layout.width; ++column) {
      const bool is_label = !layout.is_of_time(column) && (is_id[column] || !table.try_number(one.row, column));
      if (is_label && wanted.contains(folded(table.text(one.row, column)))) return false;
    }
    return true;
  });
  if (rows.empty()) throw DataError("{}: no row has the label {}; check load.channel", table.name(), quote(channel));
}

/// A label on rows that have their times to themselves is a tariff or a status, whatever its words.
void drop_other_quantities(const TextTable& table, const MeterLayout& layout, MeterSeries& rows) {
  for (const std::size_t column : label_columns(table, layout, rows)) {
    MeterSeries kept;
    std::vector<std::string_view> exports;
    for (const auto& [label, own] : rows_by_label(table, rows, column)) {
      if (says_export(label)) exports.push_back(label);
      if (!says_export(label) && !says_other_quantity(label)) kept.insert(kept.end(), own.begin(), own.end());
    }
    if (kept.empty() || 2 * (count_times(rows) - count_times(kept)) >= rows.size() - kept.size()) continue;
    for (const std::string_view label : exports) warn_of_exports(table.name(), quote(label) + " is");
    std::ranges::sort(kept, {}, &MeterValue::row);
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
void check_rows_are_load(const TextTable& table, const MeterLayout& layout, const MeterSeries& rows) {
  const auto has_unit = [](const std::string& text) { return !unit_in(text).empty(); };
  const bool table_has_unit =
      std::ranges::any_of(layout.headings, has_unit) || std::ranges::any_of(table.rows()[rows[0].row].cells, has_unit);
  for (std::size_t column = 0; column < layout.width; ++column) {
    const MeterChannels by_label = rows_by_label(table, rows, column);
    const auto is_other = [&](const auto& item) { return names_other_flow(item.first, table_has_unit); };
    if (by_label.empty() || !std::ranges::all_of(by_label, is_other)) continue;
    throw DataError(
        "{}: its rows are labelled {}, which is not consumption of electricity. If they are the load, give --set "
        "load.channel=LABEL",
        table.name(), quote(by_label.begin()->first));
  }
}

}  // namespace

MeterChannels find_channels(const TextTable& table, const MeterLayout& layout, MeterSeries rows,
                            const MeterOptions& options) {
  if (options.channel.empty()) {
    drop_other_quantities(table, layout, rows);
    if (!rows.empty()) check_rows_are_load(table, layout, rows);
  } else {
    keep_chosen_rows(table, layout, options.channel, rows);
  }
  if (!repeats_times(rows)) return {{"", rows}};

  for (const std::size_t column : label_columns(table, layout, rows)) {
    MeterChannels channels = rows_by_label(table, rows, column);
    if (std::ranges::any_of(channels, repeats_times, &MeterChannels::value_type::second)) continue;
    if (!options.channel.empty()) return channels;
    std::vector<std::string> labels;
    bool are_registers = true;
    bool names_tariff = false;
    for (const auto& [label, own] : channels) {
      labels.push_back(quote(label));
      are_registers &= (says_load(label) || says_register(label)) && !has_word(label, "total net");
      names_tariff |= says_register(label);
    }
    if (!are_registers) {
      throw DataError(
          "{} has rows for each of {} in the column {}; choose the labels that add up to the load with --set "
          "load.channel=LABEL,LABEL",
          table.name(), join(labels), quote(layout.label(column)));
    }
    // "Actual usage" and "Forecast usage" both say load.
    if (!names_tariff)
      warn(fmt::format("{}: the rows {} are added up; set load.channel to confirm that or to choose among them",
                       table.name(), join(labels)));
    return channels;
  }
  return {{"", rows}};
}

}  // namespace roofyield
