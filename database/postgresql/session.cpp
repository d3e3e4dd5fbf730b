#include "database/postgresql/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "database/postgresql/cursors.hpp"
#include "database/postgresql/locks.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
std::string dollar_quoted(const std::string& text) {
  std::string mark = "$q";
  while (text.find(mark) != std::string::npos) mark += 'q';
  return fmt::format("{0}${1}{0}$", mark, text);
}

std::string regclass_of(const Table& table) {
  const std::span<const SqlName> name = std::span(table.path).last(2);
  return enclose(enclose(name[0].text, '"') + '.' + enclose(name[1].text, '"'), '\'') +
         "::regclass";
}

// PgBouncer keeps these two settings apart for each of its clients.
PostgresqlSession::PostgresqlSession(ServerAddress address, std::string snapshot)
    : connection_(std::move(address)), snapshot_(std::move(snapshot)) {
  connection_.execute("SET client_encoding = 'UTF8'; SET standard_conforming_strings = on");
}

// Neither SET nor LOCK takes the snapshot.
void PostgresqlSession::begin(const std::vector<std::string>& tables) const {
  retry_on_conflict([&] {
    connection_.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    if (tables.empty()) return;
    try {
      set_patience(Patience::taking_locks);
      connection_.execute(fmt::format("LOCK TABLE {} IN ACCESS SHARE MODE", join(tables, ", ")));
    } catch (const DatabaseError&) {
      end();
      throw;
    }
  });
  try {
    if (!snapshot_.empty())
      connection_.execute("SET TRANSACTION SNAPSHOT " + enclose(snapshot_, '\''));
  } catch (const Error& error) {
    throw Error(fmt::format("cannot use the snapshot {}: {}", quote(snapshot_), error.what()),
                "a snapshot lasts only while the rifd2rme snapshot that made it runs");
  }
  connection_.execute(fmt::format(
      "SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL IntervalStyle = postgres; "
      "SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; "
      "SET LOCAL cursor_tuple_fraction = 1; SET LOCAL synchronize_seqscans = off; "
      "SET LOCAL max_parallel_workers_per_gather = 0; "
      "SET LOCAL jit = off; SET LOCAL idle_in_transaction_session_timeout = 0; "
      "SET LOCAL client_min_messages = warning; SET LOCAL lock_timeout = {}",
      static_cast<int>(Patience::holding_locks)));
  if (!search_path_.empty())
    connection_.execute(
        fmt::format("SELECT set_config('search_path', {}, true)", enclose(search_path_, '\'')));
}

void PostgresqlSession::set_patience(Patience patience) const {
  connection_.execute(fmt::format("SET LOCAL lock_timeout = {}", static_cast<int>(patience)));
}

void PostgresqlSession::confirm_rows(Diagnostics& diagnostics) {
  connection_.pass_on_warnings(diagnostics);
  for (const LockedTable& table : locked_tables(connection_)) {
    if (table.is_altered) throw altered_since_snapshot(table);
  }
}

std::unique_ptr<Cursor> PostgresqlSession::query(const Query& query) {
  join_methods_.choose_for(query, connection_);
  return query.is_read_whole ? copy_rows(connection_, query) : fetch_rows(connection_, query);
}

}  // namespace rifd2rme
