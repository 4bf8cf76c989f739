#include <algorithm>
#include <array>
#include <optional>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/meter/meter_table.hpp"
#include "formats/meter/meter_words.hpp"

namespace roofyield {
namespace {

/// How surely a text is about the readings, from the most to the least. A mere mention sets nothing.
enum class Weight : std::uint8_t { sure, in_table, note, title, name, mention };

/// A text that names a unit.
struct UnitStatement {
  std::string unit, text;
  Weight weight;
};

bool is_number(std::string_view cell) { return parse_cell_number(cell, {true, true}).has_value(); }

/// Such as "Consumption (Wh)", alone on its line. Other notes name a unit for a limit, a tariff or a total.
bool is_title_of_load(const MeterNote& note) {
  const bool is_alone = note.left.empty() && note.right.empty() && !is_number(note.below);
  const bool has_bare_w = unit_in(note.text) == "w" && note.text.find_first_of("([") == std::string_view::npos;
  return is_alone && !has_bare_w && says_load(note.text) && !says_summary(note.text) &&
         !has_word(note.text, "peak maximum limit tariff contract contracted annual yearly monthly");
}

/// A unit that goes with a figure, such as a contract's kW, or with a price does not count.
std::vector<UnitStatement> units_in_notes(const MeterLayout& layout) {
  std::vector<UnitStatement> statements;
  for (const MeterNote& note : layout.notes) {
    if (unit_in(note.text).empty() || has_amount_of_unit(note.text) ||
        has_word(note.text, "price prices cost rate preis prix precio"))
      continue;
    const std::string unit = unit_outside_names(note.text);
    const bool is_on_unit = mentions_unit(note.text) || has_word(note.text, "values readings in en");
    const bool is_statement = is_only_unit(note.text) ? !is_number(note.left) : is_on_unit && !is_number(note.right);
    if (!unit.empty() && (is_statement || is_title_of_load(note))) {
      statements.push_back({unit, std::string(note.text), is_statement ? Weight::note : Weight::title});
    } else {
      statements.push_back({unit_in(note.text), std::string(note.text), Weight::mention});
    }
  }
  return statements;
}

/// Among other words and outside brackets, WH, MW and W may be initials.
bool may_be_initials(const std::string& unit, const std::string& text) {
  if (unit == "kw" || unit.size() > 2 || text.find_first_of("([") != std::string::npos) return false;
  return text.find(upper(unit)) != std::string::npos && (unit == "wh" || !is_only_unit(text));
}

std::optional<UnitStatement> unit_in_heading(const std::string& heading) {
  if (const std::string unit = unit_outside_names(heading); !unit.empty())
    return {{unit, heading, may_be_initials(unit, heading) ? Weight::in_table : Weight::sure}};
  const std::string unit = unit_in(heading);
  if (unit.empty()) return std::nullopt;
  // Only the other words tell "WH Total" from "WH Bakery".
  const bool is_on_readings = says_summary(heading) || says_register(heading) || mentions_load(heading) ||
                              has_word(heading, "energy active net actual value reading used per interval meter");
  return {{unit, heading, unit != "wh" || is_on_readings ? Weight::in_table : Weight::name}};
}

UnitStatement unit_in_label(const std::string& heading, const std::string& label) {
  const std::string unit = unit_outside_names(label);
  if (unit.empty()) return {unit_in(label), label, mentions_unit(heading) ? Weight::in_table : Weight::mention};
  if (mentions_unit(heading) || says_load(label))
    return {unit, label, may_be_initials(unit, label) ? Weight::in_table : Weight::sure};
  // A lone W may as well be a status, and WH a code.
  if (label.size() == 1) return {"", label, Weight::mention};
  const bool may_be_code = label.size() == 2 && upper(label) == label;
  return {unit, label, is_only_unit(label) && !may_be_code ? Weight::sure : Weight::in_table};
}

/// From a column in which every label names a unit.
std::optional<UnitStatement> unit_in_column(const TextTable& table, const MeterLayout& layout, std::size_t column,
                                            const MeterChannels& channels) {
  constexpr std::size_t most_labels = 12;
  std::set<std::string_view> labels;
  for (const auto& [name, rows] : channels) {
    for (std::size_t i = 0; i < rows.size() && labels.size() < most_labels; ++i)
      labels.insert(table.text(rows[i].row, column));
  }
  labels.erase("");
  std::vector<UnitStatement> statements;
  std::set<std::string> units;
  for (const std::string_view label : labels) {
    statements.push_back(unit_in_label(layout.headings[column], std::string(label)));
    units.insert(statements.back().unit);
  }
  if (units.empty() || units.contains("")) return std::nullopt;
  if (units.size() > 1)
    throw DataError("{}: the column {} names several units; choose its rows with --set load.channel=LABEL",
                    table.name(), quote(layout.label(column)));
  return std::ranges::min(statements, {}, &UnitStatement::weight);
}

/// The first that is sure, or else all of them with the weightiest first.
std::vector<UnitStatement> unit_statements(const TextTable& table, const MeterLayout& layout,
                                           const std::vector<std::size_t>& columns, const MeterChannels& channels) {
  std::vector<UnitStatement> statements = units_in_notes(layout);
  for (const std::size_t column : columns) {
    const std::optional<UnitStatement> headed = unit_in_heading(layout.headings[column]);
    if (headed && headed->weight == Weight::sure) return {*headed};
    if (headed) statements.push_back(*headed);
  }
  for (std::size_t column = 0; column < layout.width; ++column) {
    const std::optional<UnitStatement> labelled = unit_in_column(table, layout, column, channels);
    if (labelled && labelled->weight == Weight::sure) return {*labelled};
    if (labelled) statements.push_back(*labelled);
  }
  // Readings without a unit are taken as kWh anyway, or refused.
  std::erase_if(statements,
                [](const UnitStatement& one) { return one.weight == Weight::mention && one.unit == "kwh"; });
  std::ranges::stable_sort(statements, {}, &UnitStatement::weight);
  return statements;
}

/// Warns of the text that gives the unit, or of those that might have.
std::string unit_from_free_text(const TextTable& table, const std::vector<UnitStatement>& statements) {
  const UnitStatement& best = statements.front();
  if (best.weight == Weight::name)
    throw DataError("{}: the heading {} may hold a name or the unit Wh; give --set load.unit=wh, kwh or kw",
                    table.name(), quote(best.text));
  const auto disagrees = [&](const UnitStatement& other) {
    return other.weight == best.weight && other.unit != best.unit;
  };
  const auto rival = std::ranges::find_if(statements, disagrees);
  if (best.weight != Weight::mention && rival == statements.end()) {
    warn(fmt::format("{}: the unit is taken as {} because of the text {}; set load.unit to confirm or correct that",
                     table.name(), best.unit, quote(best.text)));
    return best.unit;
  }
  warn(fmt::format("{}: no unit is taken from the text {}{}; set load.unit to say what the readings are in",
                   table.name(), quote(best.text), rival == statements.end() ? "" : " or " + quote(rival->text)));
  return "";
}

}  // namespace

std::string choose_meter_unit(const TextTable& table, const MeterLayout& layout,
                              const std::vector<std::size_t>& columns, const MeterChannels& channels,
                              const MeterOptions& options) {
  std::string chosen = std::array{"", "kwh", "kw", "wh", "w"}[static_cast<std::size_t>(options.unit)];
  const std::vector<UnitStatement> statements = unit_statements(table, layout, columns, channels);
  if (statements.empty()) return chosen;
  const UnitStatement& best = statements.front();
  if (chosen.empty()) return best.weight == Weight::sure ? best.unit : unit_from_free_text(table, statements);
  if (best.weight == Weight::sure && best.unit != chosen)
    warn(fmt::format("{}: load.unit is {}, although the file says {}", table.name(), chosen, best.unit));
  return chosen;
}

}  // namespace roofyield
