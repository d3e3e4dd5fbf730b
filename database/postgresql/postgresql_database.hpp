// PostgreSQL as a source.
#pragma once

#include <functional>
#include <map>

#include "database/postgresql/dialect.hpp"
#include "database/postgresql/session.hpp"
#include "database/server/server.hpp"

namespace rifd2rme {

class PostgresqlDatabase final : public Server {
 public:
  PostgresqlDatabase(ServerAddress address, DatabaseOptions given);
  [[nodiscard]] const PostgresqlSession& session() const { return session_; }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }

  Table describe_query(const std::string& sql) override;
  std::string view_definition(const Table& view) override;
  void prepare(const Query& query) override;
  bool hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) override;
  std::unique_ptr<Cursor> query(const Query& query) override { return session_.query(query); }

  void confirm_rows(Diagnostics& diagnostics) override { session_.confirm_rows(diagnostics); }

  void stop_at(Deadline deadline) override;
  bool end_snapshot() override;
  void begin_snapshot() override { session_.begin(); }
  std::string version_of_rows() override;
  std::string version_of_schema() override;
  [[nodiscard]] bool shares_snapshots() const override { return true; }

  std::string export_snapshot() override;

  std::unique_ptr<Reader> another_reader() override;
  void release_readers() override { session_.end(); }

  std::uint64_t estimate_rows(const Table& table) override;
  sql::Expressions page_ranges(const Table& table, std::size_t parts) override;

 private:
  /// An error would end the transaction, and with it the snapshot. Going back to the savepoint also
  /// gives up the locks that the work took, so they are not held while others are waited for.
  /// Gives the last result. `on_error` may throw another error, given the number of the request.
  PostgresqlResult without_trace(
      std::vector<PostgresqlRequest> requests,
      const std::function<void(std::size_t, const DatabaseError&)>& on_error = {}) const;

  /// Tables that were altered under one snapshot are locked before the next, so that a job that
  /// reloads them again and again cannot come between.
  void renew_snapshot(std::set<std::string>& contended);
  void check_locked_tables(std::set<std::string>& contended, Diagnostics& diagnostics) const;
  std::vector<Column> columns_of(const Table& table);

  PostgresqlSession session_;

  PostgresqlDialect dialect_;
  std::string exported_;
  std::vector<std::string> held_;  ///< A query for each table that is held.
  std::size_t readers_ = 1;
  std::map<Oid, std::string> type_names_;
};

/// `type` is as `format_type` gives it, and is no domain.
Column postgresql_column(std::string name, const std::string& type);
std::vector<std::string> readable_schemas(const PostgresqlConnection& connection);

}  // namespace rifd2rme
