#include "database/sqlite/connection.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "database/sqlite/foreign_dump.hpp"
#include "database/sqlite/functions.hpp"
#include "kb/iri.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/confinement.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// It reads through SQLite, since to close the file in any other way would give up the locks that
/// all connections of this process hold on it.
std::string database_header_of(const std::string& path) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &opened,
                                     SQLITE_OPEN_READONLY, nullptr);
  const Handle<sqlite3, sqlite3_close> connection(opened);
  if (status != SQLITE_OK)
    throw system_failure("cannot open the database " + path, sqlite3_system_errno(opened));
  sqlite3_file* file = nullptr;
  sqlite3_file_control(opened, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  sqlite3_int64 size = 0;
  file->pMethods->xFileSize(file, &size);
  std::string bytes(static_cast<std::size_t>(std::min<sqlite3_int64>(size, 512)), '\0');
  if (file->pMethods->xRead(file, bytes.data(), static_cast<int>(bytes.size()), 0) != SQLITE_OK)
    throw system_failure("cannot open the database " + path, EIO);
  return bytes;
}

/// Throws unless the file is an SQLite database. Tells whether it has a write-ahead log.
bool uses_write_ahead_log(const std::string& path) {
  const std::string header = database_header_of(path);
  if (!header.empty() && !header.starts_with("SQLite format 3")) {
    refuse_foreign_dump(path, header);
    throw Error(path + " is not an SQLite database", "the name of an SQL script ends in .sql");
  }
  return header.size() > 18 && header[18] == 2;
}

/// An application can define a collation, which only it then has. Without one of that name, SQLite
/// cannot even scan some tables. This stand-in lets it, and stops any statement that compares by
/// it.
void add_stand_in_collation(void* watch, sqlite3* database, int /*encoding*/, const char* name) {
  struct StandIn {
    std::string name;
    SqliteConnection::Watch* watch;
  };
  sqlite3_create_collation_v2(
      database, name, SQLITE_UTF8, new StandIn{name, static_cast<SqliteConnection::Watch*>(watch)},
      [](void* self, int, const void*, int, const void*) {
        const auto& stand_in = *static_cast<StandIn*>(self);
        stand_in.watch->missing_collation = &stand_in.name;
        return 0;
      },
      [](void* self) { delete static_cast<StandIn*>(self); });
}

/// Each value is a number, a string or else a blob. SQLite copies all but a view.
template <typename Values>
bool bind_all(sqlite3_stmt* statement, const Values& values) {
  const sqlite3_destructor_type copied = SQLITE_TRANSIENT;  // NOLINT: SQLite's macro
  int place = 0;
  const auto bind_next = [&]<typename Plain>(const Plain& value) {
    if constexpr (std::is_same_v<Plain, std::int64_t>) {
      return sqlite3_bind_int64(statement, ++place, value);
    } else if constexpr (std::is_same_v<Plain, double>) {
      return sqlite3_bind_double(statement, ++place, value);
    } else if constexpr (std::is_same_v<Plain, std::string>) {
      return sqlite3_bind_text64(statement, ++place, value.data(), value.size(), copied,
                                 SQLITE_UTF8);
    } else {
      return sqlite3_bind_blob64(statement, ++place, value.empty() ? "" : value.data(),
                                 value.size(),
                                 std::is_same_v<Plain, std::string_view> ? nullptr : copied);
    }
  };
  for (const auto& value : values) {
    if (std::visit(bind_next, value) != SQLITE_OK) return false;
  }
  return true;
}

}  // namespace

SqliteConnection::SqliteConnection(const std::string& uri, int flags, std::string name)
    : name_(std::move(name)) {
  sqlite3* opened = nullptr;
  const int status =
      sqlite3_open_v2(uri.c_str(), &opened, flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(opened);
  if (status != SQLITE_OK) throw failure();
  sqlite3_busy_timeout(opened, wait_for_writers_ms);
  stop_at(Deadline::max());
  sqlite3_collation_needed(opened, watch_.get(), add_stand_in_collation);
  add_own_functions(opened);

  // A database or a script may come from a stranger.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  for (const int feature :
       {SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER}) {
    sqlite3_db_config(opened, feature, 0, nullptr);
  }
}

void SqliteConnection::execute(const std::string& sql) {  // NOLINT(*-make-member-function-const)
  if (sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) throw failure();
  require_known_collations();
}

void SqliteConnection::roll_back() {
  if (sqlite3_get_autocommit(handle()) == 0) execute("ROLLBACK");
}

void SqliteConnection::stop_at(Deadline deadline) {
  constexpr int instructions_between_checks = 20000;
  watch_->deadline = deadline;
  sqlite3_progress_handler(
      handle(), instructions_between_checks,
      [](void* end) {
        return static_cast<int>(is_cancelled() ||
                                Deadline::clock::now() >= *static_cast<Deadline*>(end));
      },
      &watch_->deadline);
}

DatabaseError SqliteConnection::failure() const {
  stop_if_cancelled();
  if (watch_->failure) std::rethrow_exception(std::exchange(watch_->failure, nullptr));
  if (sqlite3_extended_errcode(handle()) == SQLITE_READONLY_ROLLBACK) {
    return {DatabaseError::Cause::other,
            name_ + " has a journal that must be rolled back, since a write was cut short",
            "have a user who may write to the file and its folder open it once, as with sqlite3"};
  }
  return {DatabaseError::Cause::other, fmt::format("{}: {}", name_, sqlite3_errmsg(handle()))};
}

void SqliteConnection::require_known_collations() const {
  if (const std::string* name = std::exchange(watch_->missing_collation, nullptr)) {
    throw Error(
        fmt::format(
            "{}: values must be compared by the collation {}, which only its application has",
            name_, quote(*name)),
        "compare them with COLLATE BINARY or NOCASE in an SQL query");
  }
}

SqliteStatement::SqliteStatement(const SqliteConnection& connection, const std::string& sql)
    : connection_(&connection) {
  const auto prepare = [&](const char*& text) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(connection.handle(), text, -1, &prepared, &text) != SQLITE_OK)
      throw connection.failure();
    return Handle<sqlite3_stmt, sqlite3_finalize>(prepared);
  };
  const char* rest = sql.c_str();
  handle_ = prepare(rest);
  if (!handle_ || prepare(rest)) throw Error("a query is exactly one SQL statement");
}

SqliteStatement& SqliteStatement::with(std::string_view text) {
  return with_all({std::string(text)});
}

SqliteStatement& SqliteStatement::with_all(std::initializer_list<Parameter> parameters) {
  sqlite3_reset(handle());
  if (!bind_all(handle(), parameters)) throw connection_->failure();
  return *this;
}

void SqliteStatement::bind(const Parameters& parameters) {
  if (!bind_all(handle(), parameters)) throw connection_->failure();
}

std::string_view SqliteStatement::bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(handle(), column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(handle(), column))};
}

bool SqliteStatement::step() {
  const int status = sqlite3_step(handle());
  if (status != SQLITE_ROW && status != SQLITE_DONE) throw connection_->failure();
  if (connection_->has_missed_a_collation()) connection_->require_known_collations();
  return status == SQLITE_ROW;
}

bool SqliteStatement::next(std::span<Cell> cells) {
  if (!step()) return false;
  int column = 0;
  // One call into the statement a cell, where sqlite3_column_* would take three.
  for (Cell& cell : cells) read_cell(sqlite3_column_value(handle(), column++), cell);
  return true;
}

std::string SqliteStatement::text(int column) const {
  const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(handle(), column));
  return text == nullptr ? "" : text;
}

SqliteConnection open_sqlite_file(const std::string& path) {
  namespace fs = std::filesystem;
  require_readable(path);
  const bool logged = uses_write_ahead_log(path);
  const fs::path file = fs::canonical(path);
  std::string uri = file_iri(file.string());
  int flags = SQLITE_OPEN_READONLY;
  // Even to read, SQLite needs a log and its index beside the file. If no one else has made them,
  // only a connection that may write removes them again.
  if (logged && !fs::exists(file.string() + "-wal")) {
    if (access(file.parent_path().c_str(), W_OK) == 0) {
      flags = SQLITE_OPEN_READWRITE;
    } else {
      uri += "?immutable=1";
    }
  }
  // Only such a connection can undo a write that was cut short, as any other client would.
  if (fs::exists(file.string() + "-journal") && access(file.c_str(), W_OK) == 0)
    flags = SQLITE_OPEN_READWRITE;
  SqliteConnection connection(uri, flags, path);
  connection.execute("PRAGMA query_only = ON");
  return connection;
}

}  // namespace rifd2rme
