#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/meter_table.hpp"
#include "formats/meter/meter_words.hpp"

namespace roofyield {
namespace {

using Columns = std::vector<std::size_t>;

Columns number_columns(const TextTable& table, const MeterLayout& layout) {
  Columns columns;
  for (std::size_t column = 0; column < layout.width; ++column) {
    bool any = false;
    // A column whose decimal mark is in doubt must be refused for that, and not passed over.
    for (std::size_t row = layout.first_row; row < layout.end_row && !any; ++row)
      any = parse_cell_number(table.text(row, column), {true, true}).has_value();
    if (any && !layout.is_of_time(column)) columns.push_back(column);
  }
  return columns;
}

std::optional<std::size_t> column_called(const MeterLayout& layout, const Columns& numeric, const std::string& name) {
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

Columns columns_set_by_user(const TextTable& table, const MeterLayout& layout, const Columns& numeric,
                            const MeterOptions& options) {
  Columns chosen;
  const bool is_one = column_called(layout, numeric, options.column).has_value();
  for (const std::string& name : is_one ? std::vector{options.column} : split(options.column, '+')) {
    const auto column = column_called(layout, numeric, name);
    if (!column) ask_for_column(table, layout);
    if (says_other_unit(layout.headings[*column]) && options.unit == MeterOptions::Unit::automatic)
      warn(fmt::format("{}: the unit of {} is not converted; check load.unit", table.name(),
                       quote(layout.label(*column))));
    chosen.push_back(*column);
  }
  return chosen;
}

/// False for a word that the heading of any column of energy may have.
bool tells_what(const std::string& word) {
  return unit_in(word).empty() && !has_word(word, "active energy power total consumption usage use to grid in");
}

/// True for "Consumption" or "Active import (kWh)", but not for "Forecast consumption" or "Budget (kWh)".
bool names_only_load(std::string_view heading) {
  const auto qualifies = [](const std::string& word) { return tells_what(word) && !mentions_load(word); };
  return !heading.empty() && std::ranges::none_of(words_of(heading), qualifies);
}

/// True for a heading such as "Export (kWh)" or "Gas usage", but not for "Main feed" or "Production hall".
bool names_one_thing(std::string_view heading) { return std::ranges::count_if(words_of(heading), tells_what) <= 1; }

void check_only_column(const TextTable& table, const MeterLayout& layout, std::size_t column) {
  const std::string& heading = layout.headings[column];
  // "Charge" is also French for load, and "Co" a company.
  const bool may_be_other = says_export(heading) || (says_other_quantity(heading) && !has_word(heading, "charge co"));
  if (says_other_unit(heading) || (may_be_other && names_one_thing(heading))) {
    throw DataError(
        "{}: its only column of numbers, {}, is not consumption of electricity in kWh or kW. If it is the load, give "
        "--set load.column={}",
        table.name(), quote(heading), column + 1);
  }
  if (may_be_other)
    warn(fmt::format("{}: the column {} is taken as the load; set load.column to confirm it", table.name(),
                     quote(heading)));
}

/// What the numbers in a column are like, and how they compare with the load's in the rows that have both.
struct Contents {
  std::size_t above_zero = 0;
  std::size_t alone = 0;  ///< Above zero in a row where the load's columns are not.
  bool has_fractions = false;
  bool is_flag = true;            ///< It is never above zero without being 1.
  double times_apart = HUGE_VAL;  ///< The larger sum over the smaller.
  double correlation = 0;
};

Contents contents_of(const TextTable& table, const MeterLayout& layout, std::size_t column, const Columns& load) {
  Contents contents;
  double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_yy = 0, sum_xy = 0;
  for (std::size_t row = layout.first_row; row < layout.end_row; ++row) {
    const auto number = [&](std::size_t at) { return table.try_number(row, at).value_or(missing); };
    const double x = number(column), y = number(load[0]);
    if (x > 0) {
      ++contents.above_zero;
      if (std::ranges::none_of(load, [&](std::size_t own) { return number(own) > 0; })) ++contents.alone;
      contents.is_flag &= x == 1;
      contents.has_fractions |= std::fmod(x, 1) != 0;
    }
    if (!exists(x) || !exists(y)) continue;
    ++count;
    sum_x += x;
    sum_y += y;
    sum_xx += x * x;
    sum_yy += y * y;
    sum_xy += x * y;
  }
  const double spread = std::sqrt((count * sum_xx - sum_x * sum_x) * (count * sum_yy - sum_y * sum_y));
  if (sum_x > 0 && sum_y > 0) contents.times_apart = std::max(sum_x / sum_y, sum_y / sum_x);
  if (spread > 0) contents.correlation = (count * sum_xy - sum_x * sum_y) / spread;
  return contents;
}

Columns columns_by_heading(const TextTable& table, const MeterLayout& layout, Columns columns) {
  const auto heading_is = [&](auto says) {
    return [&layout, says](std::size_t column) { return says(layout.headings[column]); };
  };
  const auto narrow_to = [&](const auto& passes) {
    if (std::ranges::any_of(columns, passes))
      std::erase_if(columns, [&](std::size_t column) { return !passes(column); });
    return std::ranges::all_of(columns, passes);
  };
  std::erase_if(columns, heading_is(says_export));
  std::erase_if(columns, heading_is(says_other_quantity));
  if (columns.empty()) ask_for_column(table, layout);
  const bool is_named = narrow_to([&](std::size_t column) {
    const std::string& heading = layout.headings[column];
    // Only at the end may "Last" be the German for load.
    const std::vector<std::string> words = words_of(heading);
    return says_load(heading) || !unit_in(heading).empty() || (!words.empty() && words.back() == "last");
  });
  if (!is_named) {
    narrow_to([&](std::size_t column) { return !is_constant(table, layout, column); });
    if (columns.size() > 1 && !std::ranges::all_of(columns, heading_is(says_register))) ask_for_column(table, layout);
  }
  return columns;
}

enum class Verdict : std::uint8_t { ignore, add, ask, warn_of_export, warn };

/// What to do with a column whose heading did not make it part of the load.
Verdict judge_other_column(const TextTable& table, const MeterLayout& layout, std::size_t column, const Columns& load) {
  const std::string& heading = layout.headings[column];
  const auto load_is = [&](auto says) {
    return std::ranges::any_of(load, [&](std::size_t own) { return says(layout.headings[own]); });
  };
  if (says_other_quantity(heading)) {
    const bool is_energy = !unit_in(heading).empty() && (says_gas(heading) || has_word(heading, "charge"));
    return is_energy ? Verdict::warn : Verdict::ignore;
  }
  const Contents contents = contents_of(table, layout, column, load);
  if (contents.above_zero == 0) return Verdict::ignore;
  if (says_sold(heading)) return Verdict::warn_of_export;
  if (says_export(heading) && mentions_load(heading) && !load_is(says_load)) return Verdict::ask;
  if (unit_in(heading).empty() && is_constant(table, layout, column) && !says_phase(heading)) return Verdict::ignore;
  if (says_export(heading)) return Verdict::warn;
  if (says_phase(heading)) return load_is(says_phase) ? Verdict::ask : Verdict::warn;

  // "Day" may also head the day of the month, which is above zero in every row.
  const bool takes_turns = 3 * contents.alone >= 2 * contents.above_zero;
  // Under a heading such as "Peak" or "Low", whole numbers without a unit may as well be flags or temperatures.
  const bool is_energy =
      !unit_in(heading).empty() || contents.has_fractions || (load_is(says_register) && !contents.is_flag);
  if (says_register(heading) && takes_turns && is_energy) return Verdict::add;
  const bool is_register = says_register(heading) && !has_word(heading, "day tag dag");
  if (takes_turns || is_register) return Verdict::warn;
  if (contents.is_flag) return Verdict::ignore;

  // Assumptions: another year or a forecast of the load is within 3 times its size, and rises and falls with it.
  const bool is_load_sure = load.size() > 1 || load_is(names_only_load);
  // Amps and costs follow the load too, so a heading with both the load's name and its unit needs only a warning.
  const bool is_load_named = load_is([](std::string_view own) { return says_load(own) && !unit_in(own).empty(); });
  if (!is_load_sure && !is_load_named && contents.times_apart <= 3 && contents.correlation > 0.5) return Verdict::ask;
  return !is_load_sure || contents.has_fractions || contents.times_apart <= 10 ? Verdict::warn : Verdict::ignore;
}

}  // namespace

Columns find_load_columns(const TextTable& table, const MeterLayout& layout, const MeterOptions& options) {
  Columns numeric = number_columns(table, layout);
  if (numeric.empty()) table.fail(layout.first_row, "no column holds numbers");
  if (!options.column.empty()) return columns_set_by_user(table, layout, numeric, options);
  if (numeric.size() == 1) {
    check_only_column(table, layout, numeric[0]);
    return numeric;
  }

  const Columns named = columns_by_heading(table, layout, numeric);
  Columns load = named;
  std::vector<std::string> left_out;
  for (const std::size_t column : numeric) {
    if (std::ranges::count(named, column) > 0) continue;
    switch (judge_other_column(table, layout, column, named)) {
      case Verdict::ask: ask_for_column(table, layout);
      case Verdict::add: load.push_back(column); break;
      case Verdict::warn_of_export: warn_of_exports(table.name(), quote(layout.headings[column]) + " is"); break;
      case Verdict::warn: left_out.push_back(quote(layout.label(column))); break;
      case Verdict::ignore: break;
    }
  }
  std::vector<std::string> taken;
  for (const std::size_t column : load) taken.push_back(quote(layout.label(column)));
  if (!left_out.empty()) {
    warn(
        fmt::format("{}: {} is taken as the load, which leaves out {}. To choose a column or add one, give --set "
                    "load.column=NAME or A+B",
                    table.name(), join(taken, " + "), join(left_out)));
  } else if (load.size() == 1 && !says_load(layout.headings[load[0]])) {
    warn(fmt::format("{}: the column {} is taken as the load; set load.column to choose another", table.name(),
                     taken[0]));
  }
  return load;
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
