#include "extractor/mariadb/mariadb_database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "extractor/mariadb/catalog.hpp"
#include "extractor/mariadb/dialect.hpp"
#include "extractor/mariadb/query_columns.hpp"
#include "extractor/mariadb/session.hpp"
#include "extractor/mariadb/tracker.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class MariadbDatabase final : public Server {
 public:
  MariadbDatabase(OdbcSource source, DatabaseOptions options)
      : session_(std::move(source)),
        options_(std::move(options)),
        dialect_(options_.strict),
        schemas_(mariadb_schemas(session_.connection(), options_)) {
    use_default_schema(session_);
  }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }

  Schema read_schema() override {
    return read_mariadb_schema(session_.connection(), schemas_, dialect_, options_);
  }

  Table describe_query(const std::string& sql) override {
    Table table = query_table(sql);
    table.columns = mariadb_query_columns(session_.connection(), table, schemas_, options_);
    finish_query_table(table);
    return table;
  }

  void prepare(const Select& select) override {
    session_.connection().execute(select.sql + " LIMIT 0");
  }

  // The catalogue is outside any snapshot, so the snapshot begins only now.
  bool hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) override {
    for (const Table* table : tables) held_.push_back(table->sql);
    if (std::ranges::any_of(tables,
                            [](const Table* table) { return table->kind != Table::Kind::table; }))
      warn_of_engines_without_snapshots(diagnostics);
    if (options_.readers == 1 || session_.is_mysql() || !begin_together(tables)) {
      spare_.clear();
      session_.begin(held_);
    }
    return true;
  }

  std::unique_ptr<Cursor> query(const Select& select) override { return session_.query(select); }

  void confirm_rows(Diagnostics& diagnostics) override { session_.confirm_rows(diagnostics); }

  void stop_at(Deadline deadline) override { session_.stop_at(deadline); }

  // Keys that differ in some character sets are one and the same in Unicode.
  bool has_distinct_lexical_forms(const Table& table, std::size_t column,
                                  bool in_any_state) override {
    return maps_to_unicode_one_to_one(table.columns[column]) &&
           Server::has_distinct_lexical_forms(table, column, in_any_state);
  }

  std::unique_ptr<Tracker> tracker() override { return mariadb_tracker(session_, schemas_); }

  std::unique_ptr<Reader> another_reader() override {
    if (spare_.empty()) return nullptr;
    std::unique_ptr<MariadbSession> reader = std::move(spare_.back());
    spare_.pop_back();
    try {
      reader->lock(held_);
    } catch (const Error&) {
      // A migration waits for our first connection, and this one would wait behind it.
      return nullptr;
    }
    return reader;
  }

 private:
  void use_default_schema(const MariadbSession& session) const {
    if (!options_.schemas.empty())
      session.connection().execute("USE " + dialect_.identifier(schemas_.front()));
  }

  /// A view or a query may read any table.
  void warn_of_engines_without_snapshots(Diagnostics& diagnostics) const {
    for (const auto& row : session_.connection().rows(
             fmt::format("SELECT table_name, engine FROM information_schema.tables JOIN "
                         "information_schema.engines USING (engine) WHERE table_schema IN ({}) "
                         "AND transactions = 'NO' AND table_type = 'BASE TABLE' LIMIT 1",
                         name_list(schemas_))))
      diagnostics.warn({}, fmt::format("table {}: {}", quote(row[0]), without_snapshots(row[1])));
  }

  /// The statement that holds off the writers of these tables, and of all that a query may read.
  [[nodiscard]] std::string read_lock(const std::vector<const Table*>& tables) const {
    std::set<std::string> names;
    for (const Table* table : tables) {
      if (table->kind != Table::Kind::query) names.insert(table->sql);
    }
    if (names.size() != tables.size()) {
      for (const auto& row : session_.connection().rows(
               fmt::format("SELECT table_schema, table_name FROM information_schema.tables "
                           "WHERE table_schema IN ({}) AND table_type <> 'VIEW'",
                           name_list(schemas_))))
        names.insert(dialect_.identifier(row[0]) + '.' + dialect_.identifier(row[1]));
    }
    return fmt::format("LOCK TABLES {} READ", join({names.begin(), names.end()}, " READ, "));
  }

  /// A snapshot cannot be shared. But those that begin while writers are held off are the same. The
  /// lock is never waited for, since that could deadlock a transaction that writes to two tables.
  /// False without the right to lock, a spare connection, or a moment when no one is writing.
  bool begin_together(const std::vector<const Table*>& tables) try {
    constexpr int max_attempts = 20;
    const std::string lock = read_lock(tables);
    while (spare_.size() + 1 < std::min(options_.readers, max_server_readers))
      use_default_schema(
          *spare_.emplace_back(std::make_unique<MariadbSession>(session_.connection().source())));
    const OdbcConnection guard(session_.connection().source());
    guard.execute("SET SESSION autocommit = 1, lock_wait_timeout = 0");
    for (int attempt = 1;; ++attempt) {
      try {
        guard.execute(lock);
        break;
      } catch (const DatabaseError& error) {
        if (error.cause != DatabaseError::Cause::conflict || attempt == max_attempts) throw;
        std::this_thread::sleep_for(std::chrono::milliseconds(attempt));
      }
    }
    session_.begin_snapshot_now();
    for (const auto& session : spare_) session->begin_snapshot_now();
    session_.lock(held_);
    guard.execute("UNLOCK TABLES");
    return true;
  } catch (const Error&) {
    return false;
  }

  MariadbSession session_;
  DatabaseOptions options_;
  MariadbDialect dialect_;
  std::vector<std::string> schemas_;
  std::vector<std::string> held_;  ///< As they stand after FROM.
  std::vector<std::unique_ptr<MariadbSession>> spare_;
};

}  // namespace

std::unique_ptr<Database> open_mariadb(OdbcSource source, const DatabaseOptions& options) {
  return std::make_unique<MariadbDatabase>(std::move(source), options);
}

}  // namespace rifd2rme
