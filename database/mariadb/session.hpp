// One connection to MariaDB that only reads, and its transactions.
#pragma once

#include "database/database.hpp"
#include "database/mariadb/connection.hpp"

namespace rifd2rme {

class MariadbSession final : public Reader {
 public:
  explicit MariadbSession(ServerAddress address);

  /// Begins a transaction and locks these tables, as they stand after FROM, against being altered.
  /// The first row that is read then fixes the snapshot, which so is younger than the locks.
  void begin(const std::vector<std::string>& tables);
  /// Begins a transaction, and fixes its snapshot now.
  void begin_snapshot_now();
  /// Locks as `begin` does, and throws at once at a conflict. A table that cannot be read for
  /// another reason is passed over.
  void lock(const std::vector<std::string>& tables) const;
  void end();

  /// It begins a transaction if there is none.
  std::unique_ptr<Cursor> query(const Query& query) override;
  void confirm_rows(Diagnostics& diagnostics) override {
    connection_.pass_on_warnings(diagnostics);
  }
  void stop_at(Deadline deadline) const;
  [[nodiscard]] bool is_mysql() const { return is_mysql_; }
  [[nodiscard]] const MariadbConnection& connection() const { return connection_; }

 private:
  MariadbConnection connection_;

  bool is_mysql_ = false;
  bool is_in_transaction_ = false;
};

/// The user variable that holds a query's parameter. Those of a prepared statement would need the
/// binary protocol, whose values are others.
std::string parameter_variable(std::size_t number);

/// Any text as an expression in which no character is special to the server.
std::string hex_literal(std::string_view text);

/// False for MySQL.
bool is_mariadb(const MariadbConnection& connection);

}  // namespace rifd2rme
