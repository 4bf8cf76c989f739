#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/cell_number.hpp"
#include "vector/text_file.hpp"

namespace roofyield {

/// Delimited text, gzipped or not, or the longest sheet of a workbook.
TextSource table_source(const std::string& path);

/// A small delimited file, whole, for readers that must look about in it. Blank rows are gone and cells are trimmed.
class TextTable {
 public:
  struct Row {
    std::vector<std::string> cells;
    std::int64_t line;
  };

  static constexpr std::size_t largest_file = std::size_t{256} << 20;

  explicit TextTable(const TextSource& source);

  const std::string& name() const { return name_; }
  const std::vector<Row>& rows() const { return rows_; }

  /// Empty beyond the end of the row.
  std::string_view text(std::size_t row, std::size_t column) const;
  /// Missing for no column, or a cell that is empty or says NaN, n/a or the like. Text that is no number is a
  /// DataError.
  double number(std::size_t row, std::optional<std::size_t> column) const;
  /// The same, but nothing for such text.
  std::optional<double> try_number(std::size_t row, std::size_t column) const;

  /// The first row whose first cell passes.
  std::optional<std::size_t> find_row(const std::function<bool(std::string_view)>& passes) const;
  /// The first row near the top that has one of the names, in any case.
  std::optional<std::size_t> find_header(std::initializer_list<std::string_view> names) const;
  /// Where a row has one of the names, in any case.
  std::optional<std::size_t> find_column(std::size_t row, std::initializer_list<std::string_view> names) const;
  /// The number in "LABEL (unit): number" in the rows before `end`, or missing.
  double labelled(std::string_view label, std::size_t end) const;

  /// Throws a DataError that names the file and the row's line.
  [[noreturn]] void fail(std::size_t row, std::string_view reason) const;

 private:
  void find_marks(char separator);

  std::string name_;
  std::vector<Row> rows_;
  std::vector<DecimalMarks> marks_;  ///< Of each column.
};

/// The table that a file starts with, from its `head_of`.
TextTable whole_lines_of(std::string_view head, const std::string& name);

}  // namespace roofyield
