// What must stay as it is on a MariaDB server, for a table's log to lack nothing.
#pragma once

#include "changes/triggers/mariadb/triggers.hpp"
#include "database/mariadb/session.hpp"

namespace rifd2rme {

/// What the server tells of the tracked tables.
class MariadbInspector {
 public:
  /// The tracking tables are in the first of `schemas`.
  MariadbInspector(const MariadbSession& session, std::vector<std::string> schemas)
      : session_(&session), schemas_(std::move(schemas)) {}

  [[nodiscard]] Invariants invariants(const TrackedTables& tables) const;
  [[nodiscard]] std::string engine_of(const Table& table) const;
  /// For `Tracker::definitions`.
  [[nodiscard]] std::string definitions(const TrackedTables& tables) const;
  /// The database, name and time of creation of each of ours, of either format.
  [[nodiscard]] TextRows own_triggers() const;
  /// Whether a table that is truncated or rebuilt can be noticed, which takes PROCESS.
  [[nodiscard]] bool sees_rebuilding() const { return table_ids({}).has_value(); }
  /// Whether the server has applied transactions of another, and its rows would fire no triggers.
  [[nodiscard]] bool is_replica_without_triggers(const TrackedTables& tables) const;

 private:
  [[nodiscard]] TextRows rows(const std::string& sql) const {
    return session_->connection().rows(sql);
  }
  [[nodiscard]] std::optional<std::string> table_ids(const TrackedTables& tables) const;
  [[nodiscard]] std::string replicated_so_far() const;
  void add_column_invariants(const TrackedTable& tracked, Invariants& invariants) const;
  void add_trigger_invariants(const TrackedTables& tables, Invariants& invariants) const;

  const MariadbSession* session_;
  std::vector<std::string> schemas_;
};

}  // namespace rifd2rme
