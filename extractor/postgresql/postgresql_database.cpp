#include "extractor/postgresql/postgresql_database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "extractor/odbc/schema_builder.hpp"
#include "extractor/odbc/server.hpp"
#include "extractor/postgresql/catalog.hpp"
#include "extractor/postgresql/dialect.hpp"
#include "extractor/postgresql/locks.hpp"
#include "extractor/postgresql/session.hpp"
#include "extractor/postgresql/tracker.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using Patience = PostgresqlSession::Patience;

/// Begins the session's first transaction. A user's query then finds its tables where rules do.
PostgresqlDialect::Settings start(PostgresqlSession& session, const DatabaseOptions& options) {
  session.begin();
  const std::vector<std::string> about =
      session.connection()
          .rows(
              "SELECT current_setting('server_encoding'), current_setting('search_path'), (SELECT "
              "extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'postgis')")
          .at(0);
  if (!options.schemas.empty()) {
    const std::string first =
        enclose(postgresql_schemas(session.connection(), options).front(), '"');
    session.set_search_path(about[1].empty() ? first : first + ", " + about[1]);
    session.end();
    session.begin();
  }
  return {options.strict, about[0] == "UTF8", about[2]};
}

class PostgresqlDatabase final : public Server {
 public:
  PostgresqlDatabase(OdbcSource source, DatabaseOptions options)
      : session_(std::move(source), options.snapshot),
        options_(std::move(options)),
        dialect_(start(session_, options_)) {}

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }

  Schema read_schema() override {
    return read_postgresql_schema(session_.connection(), dialect_, options_);
  }

  Table describe_query(const std::string& sql) override {
    Table table = query_table(sql);
    without_trace([&] { table.columns = columns_of(table); });
    finish_query_table(table);
    return table;
  }

  void prepare(const Select& select) override {
    without_trace([&] { session_.open(select.sql); });
  }

  bool hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) override {
    for (const Table* table : tables) held_.push_back(fmt::format("SELECT FROM {} t", table->sql));
    std::set<std::string> contended;
    bool is_renewed = false;
    for (Retries retries;; is_renewed = true) {
      try {
        if (is_renewed) renew_snapshot(contended);
        session_.set_patience(Patience::taking_locks);
        lock_what_is_read(session_.connection(), held_);
        check_locked_tables(contended, diagnostics);
        session_.set_patience(Patience::holding_all);
        return is_renewed;
      } catch (const DatabaseError& error) {
        if (!retries.wait_after(error)) throw;
      }
    }
  }

  std::unique_ptr<Cursor> query(const Select& select) override { return session_.query(select); }

  void confirm_rows(Diagnostics& diagnostics) override { session_.confirm_rows(diagnostics); }

  void stop_at(Deadline deadline) override {
    session_.connection().execute(
        fmt::format("SET LOCAL statement_timeout = {}", milliseconds_until(deadline)));
  }

  [[nodiscard]] bool shares_snapshots() const override { return true; }

  std::string export_snapshot() override {
    if (exported_.empty())
      exported_ = session_.connection().rows("SELECT pg_export_snapshot()").at(0).at(0);
    return exported_;
  }

  std::unique_ptr<Tracker> tracker() override { return postgresql_tracker(session_); }

  void prepare_readers() override { export_snapshot(); }

  // A server that has no connection to spare is no reason to stop. Nor is a migration that waits
  // for our first connection, behind which this one would wait for ever.
  std::unique_ptr<Reader> another_reader() override {
    if (++readers_ > max_server_readers) return nullptr;
    try {
      auto reader = std::make_unique<PostgresqlSession>(session_.connection().source(), exported_);
      reader->set_search_path(session_.search_path());
      reader->begin();
      lock_what_is_read(reader->connection(), held_);
      Diagnostics none;
      reader->confirm_rows(none);
      reader->set_patience(Patience::holding_all);
      return reader;
    } catch (const Error&) {
      return nullptr;
    }
  }

  void release_readers() override { session_.end(); }

  // A table that was never analysed has only its size to go by.
  std::uint64_t estimate_rows(const Table& table) override {
    constexpr std::uint64_t bytes_a_row = 80;
    if (table.estimated_rows != 0 || table.kind == Table::Kind::query) return table.estimated_rows;
    return std::stoull(
               only_row(fmt::format("SELECT pg_relation_size({})", regclass_of(table)), 1).at(0)) /
           bytes_a_row;
  }

  // Reading pages in order is quicker than following an index, and needs no key. A page that is
  // added later holds no row of this snapshot.
  std::vector<std::string> page_ranges(const Table& table, std::size_t parts) override {
    constexpr std::uint64_t usual_pages = 256;
    constexpr std::uint64_t max_parts = 4096;
    if (table.kind == Table::Kind::query) return {};
    const TextRows size = session_.connection().rows(fmt::format(
        "SELECT max(pg_relation_size(oid)) / current_setting('block_size')::int FROM pg_class "
        "WHERE oid = ANY ({0}::oid || ARRAY(SELECT relid::oid FROM pg_partition_tree({0}))) "
        "HAVING bool_and(relkind IN ('p', 'm') OR relkind = 'r' AND ({1} OR NOT relhassubclass)) "
        "AND bool_and(has_table_privilege({0}, 'SELECT')) "
        "AND current_setting('server_version_num')::int >= 140000",
        regclass_of(table), table.with_child_tables != nullptr));
    if (size.empty()) return {};
    const std::uint64_t pages = std::stoull(size[0][0]);
    const std::uint64_t step =
        std::max(usual_pages, (pages / (parts == 0 ? max_parts : parts)) + 1);
    if (pages <= step) return {""};
    std::vector<std::string> ranges;
    for (std::uint64_t page = 0; page < pages; page += step)
      ranges.push_back(
          fmt::format("t0.ctid >= '({},0)' AND t0.ctid < '({},0)'", page, page + step));
    return ranges;
  }

 private:
  /// An error would end the transaction, and with it the snapshot. Going back to the savepoint also
  /// gives up the locks that the work took, so they are not held while others are waited for.
  void without_trace(const std::function<void()>& work) const {
    const OdbcConnection& connection = session_.connection();
    retry_on_conflict([&] {
      const std::string undoing = "ROLLBACK TO trial; RELEASE trial";
      connection.execute("SAVEPOINT trial");
      try {
        session_.set_patience(Patience::taking_locks);
        work();
      } catch (const Error&) {
        connection.execute(undoing);
        throw;
      }
      connection.execute(undoing);
    });
  }

  /// Tables that were altered under one snapshot are locked before the next, so that a job that
  /// reloads them again and again cannot come between.
  void renew_snapshot(std::set<std::string>& contended) {
    session_.end();
    try {
      session_.begin({contended.begin(), contended.end()});
    } catch (const DatabaseError& error) {
      if (error.cause != DatabaseError::Cause::no_such_table) throw;
      contended.clear();
      session_.begin();
    }
  }

  void check_locked_tables(std::set<std::string>& contended, Diagnostics& diagnostics) const {
    const std::vector<LockedTable> tables = locked_tables(session_.connection());
    for (const LockedTable& table : tables) {
      if (table.is_altered && table.is_lockable) contended.insert(table.name);
    }
    for (const LockedTable& table : tables) {
      if (!table.is_altered) continue;
      if (options_.snapshot.empty()) throw altered_since_snapshot(table);
      throw Error(altered_since_snapshot(table).what(),
                  "run all shards again, under a new rifd2rme snapshot");
    }
    for (const LockedTable& table : tables) {
      if (table.has_row_security)
        diagnostics.warn({},
                         fmt::format("row security may hide rows of {} from this user", table.name),
                         "a user with BYPASSRLS sees them all");
    }
  }

  // The driver knows the names of few types, so the server is asked. COALESCE undoes a domain.
  std::vector<Column> columns_of(const Table& table) {
    try {
      session_.open(table.name);
    } catch (const DatabaseError& error) {
      if (error.cause != DatabaseError::Cause::not_a_query) throw;
      throw Error("a mapping's SQL must be one query that only reads");
    }
    const std::string empty = fmt::format("SELECT * FROM {} q LIMIT 0", table.sql);
    session_.open(empty);
    const std::vector<std::string> names = session_.column_names();
    if (names.empty()) throw Error("the query has no columns");
    std::vector<std::string> aliases;
    std::vector<std::string> types;
    for (std::size_t i = 0; i < names.size(); ++i) {
      aliases.push_back(fmt::format("c{}", i));
      types.push_back(fmt::format("pg_typeof(COALESCE(c{}, NULL))", i));
    }
    types = only_row(fmt::format("SELECT {} FROM (SELECT) one LEFT JOIN ({}) q ({}) ON true",
                                 join(types, ", "), empty, join(aliases, ", ")),
                     names.size());
    std::vector<Column> columns;
    columns.reserve(names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
      columns.push_back(postgresql_column(names[i], types.at(i)));
    return columns;
  }

  PostgresqlSession session_;
  DatabaseOptions options_;
  PostgresqlDialect dialect_;
  std::string exported_;
  std::vector<std::string> held_;  ///< A query for each table that is held.
  std::size_t readers_ = 1;
};

}  // namespace

std::unique_ptr<Database> open_postgresql(OdbcSource source, const DatabaseOptions& options) {
  return std::make_unique<PostgresqlDatabase>(std::move(source), options);
}

}  // namespace rifd2rme
