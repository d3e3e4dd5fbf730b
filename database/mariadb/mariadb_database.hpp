// MariaDB and MySQL as sources.
#pragma once

#include "database/mariadb/dialect.hpp"
#include "database/mariadb/session.hpp"
#include "database/server/server.hpp"

namespace rifd2rme {

class MariadbDatabase final : public Server {
 public:
  MariadbDatabase(ServerAddress address, DatabaseOptions given);
  MariadbSession& session() { return session_; }
  /// Those that are read, the default first.
  [[nodiscard]] const std::vector<std::string>& schemas() const { return schemas_; }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }

  Table describe_query(const std::string& sql) override;
  std::string view_definition(const Table& view) override;
  void prepare(const Query& query) override;
  bool hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) override;
  std::unique_ptr<Cursor> query(const Query& query) override { return session_.query(query); }

  void confirm_rows(Diagnostics& diagnostics) override { session_.confirm_rows(diagnostics); }

  void stop_at(Deadline deadline) override { session_.stop_at(deadline); }

  bool end_snapshot() override;
  void begin_snapshot() override { session_.connection().execute("DO 0"); }
  std::string version_of_schema() override;
  bool has_distinct_lexical_forms(const Table& table, std::size_t column,
                                  bool in_any_state) override;
  std::unique_ptr<Reader> another_reader() override;

 private:
  void use_default_schema(const MariadbSession& session) const;

  /// A view or a query may read any table.
  void warn_of_engines_without_snapshots(Diagnostics& diagnostics) const;

  /// The statement that holds off the writers of these tables, and of all that a query may read.
  [[nodiscard]] std::string read_lock(const std::vector<const Table*>& tables) const;

  /// A snapshot cannot be shared. But those that begin while writers are held off are the same. The
  /// lock is never waited for, since that could deadlock a transaction that writes to two tables.
  /// False without the right to lock, a spare connection, or a moment when no one is writing.
  bool begin_together(const std::vector<const Table*>& tables);

  MariadbSession session_;

  MariadbDialect dialect_;
  std::vector<std::string> schemas_;
  std::vector<std::string> held_;  ///< As they stand after FROM.
  std::vector<std::unique_ptr<MariadbSession>> spare_;
};

/// `type` is as the catalogue's `column_type` has it.
Column mariadb_column(std::string name, std::string_view type, std::uint64_t length,
                      const DatabaseOptions& options);
/// What stands between the brackets of IN.
std::string name_list(const std::vector<std::string>& names);
/// The warning for a table of this engine.
std::string without_snapshots(std::string_view engine);

}  // namespace rifd2rme
