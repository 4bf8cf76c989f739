#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace roofyield::sqlite {

/// A table's or a column's name, quoted for SQL.
std::string identifier(std::string_view name);

/// A prepared statement, which must not outlive its database. Parameters and columns count from 0. Every failure is a
/// DataError.
class Statement {
 public:
  explicit Statement(sqlite3_stmt* handle);

  void bind_null(int parameter);
  void bind_integer(int parameter, std::int64_t value);
  void bind_real(int parameter, double value);
  /// The bytes must stay in place until the statement has run.
  void bind_text(int parameter, std::string_view text);
  void bind_blob(int parameter, std::string_view bytes);

  /// Moves to the next row. After the last it returns false, and the statement can be used again.
  bool next_row();
  /// Runs a statement that returns no rows.
  void run() { next_row(); }

  std::int64_t integer(int column) const;
  std::string text(int column) const;
  sqlite3_stmt* handle() const { return handle_.get(); }

 private:
  void check(int status) const;

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

/// A connection, for one thread at a time.
class Database {
 public:
  /// For a file that is written aside and renamed, so that it needs no journal. It starts in a transaction.
  explicit Database(const std::string& path);

  void execute(const std::string& sql) const;
  /// `texts` are bound to its first parameters, and must stay in place until it has run.
  Statement prepare(const std::string& sql, std::initializer_list<std::string_view> texts = {}) const;

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace roofyield::sqlite
