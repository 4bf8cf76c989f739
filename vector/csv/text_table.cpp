#include "vector/csv/text_table.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/units.hpp"
#include "vector/csv/csv_scanner.hpp"
#include "vector/workbook/workbook.hpp"

namespace roofyield {
namespace {

constexpr std::size_t most_table_rows = 2'000'000;
constexpr std::size_t most_cells = 20'000'000;

/// A mark is proven by two different cells of a column, or by one with three decimals, such as 0,000.
struct MarkWitnesses {
  DecimalMarks proven{false, false};
  std::string_view first_with_point, first_with_comma;

  void hear(std::string_view cell) {
    DecimalMarks shown{false, false};
    shown.learn(cell);
    if (!shown.has_any()) return;
    std::string_view& first = shown.point ? first_with_point : first_with_comma;
    if (first.empty()) first = cell;
    if (cell != first || cell.find_last_of(".,") + 4 == cell.size()) proven.learn(cell);
  }
};

}  // namespace

TextSource table_source(const std::string& path) {
  return is_workbook(path) ? sheet_as_text(path, "") : text_source(path);
}

TextTable whole_lines_of(std::string_view head, const std::string& name) {
  return TextTable({.path = "", .name = name, .text = head.substr(0, head.find_last_of("\r\n"))});
}

TextTable::TextTable(const TextSource& source) : name_(source.name) {
  CsvScanner scanner(source);
  std::vector<CsvCell> cells;
  std::size_t bytes = 0;
  std::size_t total = 0;
  for (CsvRecord record{}; scanner.next(record);) {
    const std::size_t count = scanner.split(record, cells);
    bytes += record.text.size();
    total += count;
    if (rows_.size() == most_table_rows || total > most_cells || bytes > largest_file) {
      throw DataError("{} is over the limit of {} rows, {} cells or {} MB for this kind of table", name_,
                      grouped(most_table_rows), grouped(most_cells), largest_file >> 20);
    }
    Row& row = rows_.emplace_back(Row{{}, record.line});
    row.cells.reserve(count);
    for (std::size_t i = 0; i < count; ++i) row.cells.emplace_back(trim(cells[i].text));
  }
  find_marks(scanner.separator());
}

/// Such a table comes from one program, and one quantity may fill many columns. So a column whose own cells show no
/// mark takes that of the other measurements, but not that of a note or an address.
void TextTable::find_marks(char separator) {
  constexpr std::size_t rows_to_look_at = 2000;
  std::vector<MarkWitnesses> columns;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    const std::vector<std::string>& cells = rows_[row].cells;
    columns.resize(std::max(columns.size(), cells.size()));
    for (std::size_t i = 0; i < cells.size() && row < rows_to_look_at; ++i) columns[i].hear(cells[i]);
  }
  DecimalMarks shared{false, false};
  for (const MarkWitnesses& own : columns)
    shared = {shared.point || own.proven.point, shared.comma || own.proven.comma};
  if (!shared.has_any()) shared = {separator != ';', separator == ';'};
  for (const MarkWitnesses& own : columns) marks_.push_back(own.proven.has_any() ? own.proven : shared);
}

std::string_view TextTable::text(std::size_t row, std::size_t column) const {
  return column < rows_[row].cells.size() ? std::string_view(rows_[row].cells[column]) : std::string_view();
}

std::optional<double> TextTable::try_number(std::size_t row, std::size_t column) const {
  const std::string_view cell = text(row, column);
  if (cell.empty()) return missing;
  if (const auto number = parse_cell_number(cell, marks_[column])) return number;
  return says_no_value(cell) || cell == "-" ? std::optional(missing) : std::nullopt;
}

double TextTable::number(std::size_t row, std::optional<std::size_t> column) const {
  if (!column) return missing;
  const auto value = try_number(row, *column);
  if (!value)
    fail(row,
         fmt::format("{} in column {} {}", quote(text(row, *column)), *column + 1, why_no_number(text(row, *column))));
  return *value;
}

std::optional<std::size_t> TextTable::find_row(const std::function<bool(std::string_view)>& passes) const {
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (passes(text(row, 0))) return row;
  }
  return std::nullopt;
}

std::optional<std::size_t> TextTable::find_header(std::initializer_list<std::string_view> names) const {
  for (std::size_t row = 0; row < std::min<std::size_t>(rows_.size(), 200); ++row) {
    if (find_column(row, names)) return row;
  }
  return std::nullopt;
}

std::optional<std::size_t> TextTable::find_column(std::size_t row,
                                                  std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    for (std::size_t column = 0; column < rows_[row].cells.size(); ++column) {
      if (same_ignoring_case(text(row, column), name)) return column;
    }
  }
  return std::nullopt;
}

double TextTable::labelled(std::string_view label, std::size_t end) const {
  for (std::size_t row = 0; row < end; ++row) {
    const std::string line = lower(join(rows_[row].cells, " "));
    const std::size_t colon = line.find(':', line.find(lower(label)));
    if (colon == std::string::npos) continue;
    const std::string_view rest = trim(std::string_view(line).substr(colon + 1));
    return parse_cell_number(rest.substr(0, rest.find_first_of(" \t")), {true, true}).value_or(missing);
  }
  return missing;
}

void TextTable::fail(std::size_t row, std::string_view reason) const {
  throw DataError("{}, line {}: {}", name_, rows_[row].line, reason);
}

}  // namespace roofyield
