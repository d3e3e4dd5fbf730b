#include "database/sqlite/user_query.hpp"

#include "database/sqlite/columns.hpp"

namespace rifd2rme {
namespace {

/// Preparing a pragma can be enough to carry it out, so a query is screened while it is prepared.
int allow_only_reading(void* /*context*/, int action, const char* /*first*/, const char* /*second*/,
                       const char* /*schema*/, const char* /*trigger*/) {
  return action == SQLITE_PRAGMA || action == SQLITE_ATTACH || action == SQLITE_TRANSACTION
             ? SQLITE_DENY
             : SQLITE_OK;
}

/// While it lives, statements are prepared as a user's query must be.
class UserQueryMode {
 public:
  explicit UserQueryMode(sqlite3* database) : database_(database) { set(true); }
  UserQueryMode(const UserQueryMode&) = delete;
  UserQueryMode& operator=(const UserQueryMode&) = delete;
  ~UserQueryMode() { set(false); }

 private:
  void set(bool on) {
    sqlite3_set_authorizer(database_, on ? allow_only_reading : nullptr, nullptr);
    // SQLite would read a misspelt "column" as a string.
    sqlite3_db_config(database_, SQLITE_DBCONFIG_DQS_DML, on ? 0 : 1, nullptr);
  }

  sqlite3* database_;
};

}  // namespace

Table describe_sqlite_query(const SqliteConnection& connection, const std::string& sql,
                            const DatabaseOptions& options) {
  const UserQueryMode mode(connection.handle());
  const SqliteStatement written(connection, sql);
  if (sqlite3_stmt_readonly(written.handle()) == 0 || sqlite3_column_count(written.handle()) == 0) {
    throw Error("a mapping's SQL must be a query that only reads");
  }
  if (sqlite3_bind_parameter_count(written.handle()) != 0)
    throw Error("a mapping's SQL cannot have parameters");
  Table table = query_table(sql);
  // As a subquery, it must be valid too.
  const SqliteStatement wrapped(connection, "SELECT * FROM " + table.sql);
  for (int i = 0; i < sqlite3_column_count(written.handle()); ++i) {
    const char* type = sqlite3_column_decltype(written.handle(), i);
    table.columns.push_back(sqlite_column(sqlite3_column_name(written.handle(), i),
                                          type == nullptr ? "" : type, options));
  }
  finish_query_table(table);
  // There its columns have the names that the scan will use.
  for (int i = 0; i < sqlite3_column_count(written.handle()); ++i)
    table.columns[static_cast<std::size_t>(i)].name = sqlite3_column_name(wrapped.handle(), i);
  return table;
}

}  // namespace rifd2rme
