#include "formats/meter/meter_channels.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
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

void warn_of_exports(const TextTable& table, std::string_view what) {
  warn(
      fmt::format("{}: {} is left out. If the site already has PV, the load does not include the consumption that the "
                  "PV system supplied",
                  table.name(), quote(what)));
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
    for (const std::string_view label : exports) warn_of_exports(table, label);
    std::ranges::sort(kept);
    rows = std::move(kept);
  }
}

std::vector<std::size_t> number_columns(const TextTable& table, const MeterLayout& layout) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < layout.width; ++column) {
    bool any = false;
    for (std::size_t row = layout.first_row; row < layout.end_row && !any; ++row)
      any = exists(table.try_number(row, column).value_or(missing));
    if (any && !layout.is_of_time(column)) columns.push_back(column);
  }
  return columns;
}

std::optional<std::size_t> column_called(const MeterLayout& layout, const std::vector<std::size_t>& numeric,
                                         const std::string& name) {
  const auto is_named = [&](std::size_t column) { return folded(trim(name)) == folded(layout.label(column)); };
  if (const auto count = std::ranges::count_if(numeric, is_named); count > 0)
    return count == 1 ? std::optional(*std::ranges::find_if(numeric, is_named)) : std::nullopt;
  const auto column = static_cast<std::size_t>(parse_integer(trim(name)).value_or(0) - 1);
  return std::ranges::count(numeric, column) > 0 ? std::optional(column) : std::nullopt;
}

bool is_constant(const TextTable& table, const MeterLayout& layout, std::size_t column) {
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row) {
    if (table.text(row, column) != table.text(layout.first_row, column)) return false;
  }
  return true;
}

}  // namespace

std::vector<MeterChannel> find_channels(const TextTable& table, const MeterLayout& layout, const RowTimes& times,
                                        const MeterOptions& options) {
  Rows rows(layout.end_row - layout.first_row);
  std::iota(rows.begin(), rows.end(), layout.first_row);
  options.channel.empty() ? drop_other_quantities(table, layout, times, rows)
                          : keep_chosen_rows(table, layout, options.channel, rows);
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
    if (!options.channel.empty() || std::ranges::all_of(channels, is_register)) return channels;
    throw DataError(
        "{} has rows for each of {} in the column {}; choose the labels that add up to the load with --set "
        "load.channel=LABEL,LABEL",
        table.name(), join(labels), quote(layout.label(column)));
  }
  return {{"", rows}};
}

std::vector<std::size_t> find_load_columns(const TextTable& table, const MeterLayout& layout,
                                           const MeterOptions& options) {
  std::vector<std::size_t> columns = number_columns(table, layout);
  if (columns.empty()) table.fail(layout.first_row, "no column holds numbers");
  if (!options.column.empty()) {
    if (const auto column = column_called(layout, columns, options.column)) return {*column};
    std::vector<std::size_t> chosen;
    for (const std::string& name : split(options.column, '+')) {
      const auto column = column_called(layout, columns, name);
      if (!column) ask_for_column(table, layout);
      chosen.push_back(*column);
    }
    return chosen;
  }
  if (columns.size() == 1) return columns;

  const auto heading_is = [&](bool (*says)(std::string_view)) {
    return [&layout, says](std::size_t column) { return says(layout.headings[column]); };
  };
  const auto narrow_to = [&](const auto& passes) {
    if (std::ranges::any_of(columns, passes))
      std::erase_if(columns, [&](std::size_t column) { return !passes(column); });
    return std::ranges::all_of(columns, passes);
  };
  for (const std::size_t column : columns) {
    const std::string& heading = layout.headings[column];
    if (has_word(heading, "export exported injection einspeisung teruglevering") && !is_constant(table, layout, column))
      warn_of_exports(table, heading);
  }
  std::erase_if(columns, heading_is(says_export));
  std::erase_if(columns, heading_is(says_other_quantity));
  if (columns.empty()) ask_for_column(table, layout);
  const bool is_named = narrow_to([&](std::size_t column) {
    return says_load(layout.headings[column]) || !unit_in(layout.headings[column]).empty();
  });
  if (!is_named) {
    narrow_to([&](std::size_t column) { return !is_constant(table, layout, column); });
    if (columns.size() > 1 && !std::ranges::all_of(columns, heading_is(says_register))) ask_for_column(table, layout);
  }
  if (columns.size() == 1 && !says_load(layout.headings[columns[0]]))
    warn(fmt::format("{}: the column {} is taken as the load; set load.column to choose another", table.name(),
                     quote(layout.label(columns[0]))));
  return columns;
}

void ask_for_column(const TextTable& table, const MeterLayout& layout) {
  std::vector<std::string> labels;
  for (const std::size_t column : number_columns(table, layout)) {
    const bool is_twice =
        !layout.headings[column].empty() && std::ranges::count(layout.headings, layout.headings[column]) > 1;
    labels.push_back(is_twice ? fmt::format("{} ({})", column + 1, layout.headings[column]) : layout.label(column));
  }
  throw DataError(
      "{}: say which column is the load with --set load.column=NAME or NUMBER, or A+B for a sum. The columns are: {}{}",
      table.name(), join(labels),
      labels.size() >= 23 ? ". If each row holds one day, give each interval's column a heading such as 00:30"
      : layout.first_row == 0 && !layout.date ? ". If it is one column with decimal commas, give it a heading"
                                              : "");
}

}  // namespace roofyield
