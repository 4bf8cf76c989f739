#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/schema.hpp"
#include "core/units.hpp"

namespace roofyield {

/// The values of one field for the rows of a batch. Use the accessors that fit the column's type.
class Column {
 public:
  explicit Column(Type type = Type::binary) : type_(type) {}

  Type type() const { return type_; }
  std::size_t size() const { return is_real(type_) ? reals_.size() : cells_.size(); }
  /// Empties the column and keeps its memory.
  void reset(Type type, DecimalMarks decimal_marks = {});

  void push_null();
  void push_real(double value) { reals_.push_back(value); }
  void push_integer(std::int64_t value) {
    integers_.push_back(value);
    cells_.push_back({Mark::value});
  }
  /// To a real or an integer column. A missing number is a null.
  void push_number(double value);
  void push_bytes(std::string_view value) { push_cell(value, {Mark::value, decimal_marks_}); }
  /// An empty value is a null.
  void push_bytes_or_null(std::string_view value);
  /// JSON text in a text column, such as the number in a GeoJSON property that is a string in other rows.
  void push_json(std::string_view value) { push_cell(value, {Mark::json}); }

  /// From a column of the same type, of a narrower kind of number, or of any type when this one is text.
  void push_from(const Column& other, std::size_t row);

  /// Makes a real column `rows` nulls long, to be filled in place.
  std::span<double> fill_nulls(std::size_t rows) {
    reals_.assign(rows, missing);
    return reals_;
  }

  void set_real(std::size_t row, double value) { reals_[row] = value; }

  bool is_null(std::size_t row) const {
    return is_real(type_) ? !std::isfinite(reals_[row]) : cells_[row].mark == Mark::null;
  }
  bool is_json(std::size_t row) const { return cells_[row].mark == Mark::json; }
  double real(std::size_t row) const { return reals_[row]; }
  std::int64_t integer(std::size_t row) const { return integers_[row]; }
  std::string_view bytes(std::size_t row) const {
    const std::size_t begin = row == 0 ? 0 : ends_[row - 1];
    return {bytes_.data() + begin, ends_[row] - begin};
  }

  /// False for a number, a null or a blank.
  bool has_text(std::size_t row) const;
  /// Any type as a number: `missing` for a null, a blank or a word such as NaN, and nothing for text that is not a
  /// number.
  std::optional<double> to_number(std::size_t row) const;
  /// Any type as plain text: nothing for a null, 0 or 1 for a boolean, hexadecimal for binary data.
  void append_text(std::string& out, std::size_t row) const;

  /// Drops every row but these, which are in ascending order.
  void keep(std::span<const std::size_t> rows);

 private:
  enum class Mark : std::uint8_t { null, value, json };

  /// A text cell keeps the decimal marks of its own table, whatever column it is copied to.
  struct Cell {
    Mark mark;
    DecimalMarks decimal_marks{};
  };

  void push_cell(std::string_view value, Cell cell) {
    bytes_.append(value);
    ends_.push_back(bytes_.size());
    cells_.push_back(cell);
  }

  Type type_;
  DecimalMarks decimal_marks_;
  std::vector<double> reals_;
  std::vector<std::int64_t> integers_;
  std::vector<Cell> cells_;
  std::string bytes_;
  std::vector<std::size_t> ends_;
};

}  // namespace roofyield
