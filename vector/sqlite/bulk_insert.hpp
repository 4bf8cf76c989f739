#pragma once

#include <algorithm>
#include <string>

#include <bit>
#include "vector/sqlite/database.hpp"

namespace roofyield::sqlite {

/// Inserts many rows with each statement, since starting one costs more than a row does.
class BulkInsert {
 public:
  /// Rows have a value for each of the table's `columns`.
  BulkInsert(const Database& database, const std::string& table, int columns)
      : columns_(columns),
        rows_at_once_(std::bit_floor(static_cast<std::size_t>(std::clamp(most_parameters / columns, 1, 64)))),
        one_(database.prepare(sql_for(table, 1))),
        many_(database.prepare(sql_for(table, rows_at_once_))) {}

  /// `bind(statement, first_parameter, row)` gives the values of each row in turn.
  template <class Bind>
  void insert(std::size_t rows, const Bind& bind) {
    std::size_t row = 0;
    while (row + rows_at_once_ <= rows) {
      for (std::size_t i = 0; i < rows_at_once_; ++i) bind(many_, static_cast<int>(i) * columns_, row++);
      many_.run();
    }
    while (row < rows) {
      bind(one_, 0, row++);
      one_.run();
    }
  }

 private:
  static constexpr int most_parameters = 999;  ///< The least that any build of SQLite allows.

  std::string sql_for(const std::string& table, std::size_t rows) const {
    std::string values = "(?";
    for (int i = 1; i < columns_; ++i) values += ",?";
    values += ')';
    // OR FAIL spares SQLite the journal that it would need to undo half a statement.
    std::string sql = "INSERT OR FAIL INTO " + identifier(table) + " VALUES " + values;
    for (std::size_t i = 1; i < rows; ++i) sql += ',' + values;
    return sql;
  }

  int columns_;
  std::size_t rows_at_once_;
  Statement one_, many_;
};

}  // namespace roofyield::sqlite
