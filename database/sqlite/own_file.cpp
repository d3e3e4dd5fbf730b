#include "database/sqlite/own_file.hpp"

#include <fmt/core.h>

#include "kb/iri.hpp"

namespace rifd2rme {
namespace {

Error in_use(const SqliteConnection& connection) {
  return Error(connection.name() + " is in use by another process");
}

}  // namespace

void begin_writing(SqliteConnection& connection, std::string_view how) try {
  connection.execute(fmt::format("BEGIN {}", how));
} catch (const Error&) {
  if (sqlite3_errcode(connection.handle()) == SQLITE_BUSY) throw in_use(connection);
  throw;
}

SqliteConnection open_own_file(const std::string& path, const FileFormat& format, bool may_write) {
  SqliteConnection connection(file_iri(path),
                              SQLITE_OPEN_READWRITE | (may_write ? SQLITE_OPEN_CREATE : 0), path);
  // Long enough for a process that was killed to be gone.
  sqlite3_busy_timeout(connection.handle(), 300);
  const auto number = [&](const std::string& sql) {
    try {
      SqliteStatement statement(connection, sql);
      statement.step();
      return statement.integer(0);
    } catch (const Error&) {
      if (sqlite3_errcode(connection.handle()) == SQLITE_BUSY) throw in_use(connection);
      throw Error(fmt::format("{} is damaged, or is no {}: {}", path, format.name,
                              sqlite3_errmsg(connection.handle())));
    }
  };
  if (may_write && number("SELECT count(*) FROM sqlite_schema") == 0 &&
      number("PRAGMA application_id") == 0) {
    connection.execute(std::string(format.settings));
    begin_writing(connection, "EXCLUSIVE");
    if (number("PRAGMA application_id") == 0)
      connection.execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}; {}",
                                     format.application_id, format.version, format.schema));
    connection.execute("COMMIT");
  }
  if (number("PRAGMA application_id") != format.application_id)
    throw Error(fmt::format("{} is no {} of rifd2rme", path, format.name));
  if (number("PRAGMA user_version") != format.version)
    throw Error(path + " was written by a later version of rifd2rme");
  connection.execute("PRAGMA secure_delete = OFF");
  return connection;
}

}  // namespace rifd2rme
