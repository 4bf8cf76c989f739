#include "vector/sqlite/database.hpp"

#include <cerrno>
#include <system_error>

#include <sqlite3.h>

#include "core/error.hpp"

namespace roofyield::sqlite {
namespace {

/// SQLite takes a null pointer for a null value, and an empty view may hold one.
const char* start_of(std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); }

/// SQLite's own words for a write that fails are only "disk I/O error".
[[noreturn]] void throw_last_error(sqlite3* database) {
  const int code = sqlite3_errcode(database);
  const int system_code = code == SQLITE_FULL ? ENOSPC : code == SQLITE_IOERR ? errno : 0;
  throw DataError("{}", system_code != 0 ? std::generic_category().message(system_code) : sqlite3_errmsg(database));
}

}  // namespace

std::string identifier(std::string_view name) {
  std::string quoted = "\"";
  for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

Statement::Statement(sqlite3_stmt* handle) : handle_(handle, sqlite3_finalize) {}

void Statement::check(int status) const {
  if (status != SQLITE_OK) throw_last_error(sqlite3_db_handle(handle()));
}

void Statement::bind_null(int parameter) { check(sqlite3_bind_null(handle(), parameter + 1)); }

void Statement::bind_integer(int parameter, std::int64_t value) {
  check(sqlite3_bind_int64(handle(), parameter + 1, value));
}

void Statement::bind_real(int parameter, double value) { check(sqlite3_bind_double(handle(), parameter + 1, value)); }

void Statement::bind_text(int parameter, std::string_view text) {
  check(sqlite3_bind_text64(handle(), parameter + 1, start_of(text), text.size(), SQLITE_STATIC, SQLITE_UTF8));
}

void Statement::bind_blob(int parameter, std::string_view bytes) {
  check(sqlite3_bind_blob64(handle(), parameter + 1, start_of(bytes), bytes.size(), SQLITE_STATIC));
}

bool Statement::next_row() {
  if (sqlite3_step(handle()) == SQLITE_ROW) return true;
  check(sqlite3_reset(handle()));
  return false;
}

std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle(), column); }

std::string Statement::text(int column) const {
  const auto* letters = reinterpret_cast<const char*>(sqlite3_column_text(handle(), column));
  return letters != nullptr ? letters : "";
}

Database::Database(const std::string& path) : handle_(nullptr, sqlite3_close) {
  sqlite3* opened = nullptr;
  // SQLite may read a name that starts with "file:" as a URI.
  const std::string plain_path = path.starts_with("file:") ? "./" + path : path;
  const int status = sqlite3_open_v2(plain_path.c_str(), &opened,
                                     SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(opened);
  if (status != SQLITE_OK) throw DataError("{}", sqlite3_errmsg(opened));
  execute("PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF; BEGIN");
}

void Database::execute(const std::string& sql) const {
  if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) throw_last_error(handle_.get());
}

Statement Database::prepare(const std::string& sql, std::initializer_list<std::string_view> texts) const {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, nullptr) != SQLITE_OK)
    throw_last_error(handle_.get());
  Statement prepared(statement);
  int parameter = 0;
  for (const std::string_view text : texts) prepared.bind_text(parameter++, text);
  return prepared;
}

}  // namespace roofyield::sqlite
