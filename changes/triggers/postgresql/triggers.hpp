// The log and the triggers of one PostgreSQL table.
#pragma once

#include "changes/triggers/tracker.hpp"
#include "database/postgresql/connection.hpp"

namespace rifd2rme {

class PostgresqlTriggers {
 public:
  /// `schema` is that of the tracking tables, as SQL names it.
  PostgresqlTriggers(const PostgresqlConnection& connection, const TrackedTable& tracked,
                     const std::string& schema);

  /// The columns of the log, as CREATE TABLE takes them.
  [[nodiscard]] std::string log_columns() const;
  /// Gives a log of format 1 those columns.
  [[nodiscard]] Script log_upgrade() const;
  /// Makes or replaces the function that the triggers run.
  [[nodiscard]] std::string function() const;
  [[nodiscard]] Script triggers() const;

 private:
  struct LoggedColumn {
    std::string name;  ///< As SQL names it.
    std::string type;  ///< With no domain and no length, so that it holds whatever the table's can.
    std::string virtual_expression;  ///< A virtual column is NULL in OLD and NEW.
  };

  [[nodiscard]] std::string values_of(std::string_view row) const;

  const PostgresqlConnection* connection_;
  const TrackedTable* tracked_;
  std::string log_;
  std::vector<LoggedColumn> columns_;
};

/// A row for the table and for each of its partitions: its name, `relkind`, `relpersistence`, and
/// whether row security is active, as 0 or 1.
TextRows partition_tree(const PostgresqlConnection& connection, const Table& table);

}  // namespace rifd2rme
