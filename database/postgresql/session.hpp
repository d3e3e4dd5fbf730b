// One read-only transaction on PostgreSQL, and the cursor through which its rows stream.
#pragma once

#include <chrono>

#include "database/database.hpp"
#include "database/postgresql/connection.hpp"
#include "database/postgresql/join_methods.hpp"

namespace rifd2rme {

/// It leaves no setting, lock or cursor behind a transaction, so a pooler such as PgBouncer can
/// hand the server's connection to anyone.
class PostgresqlSession final : public Reader {
 public:
  /// How long a lock is waited for. The server looks for a deadlock a second after a session has
  /// begun to wait, and aborts that session. So a wait with other locks in hand must end before.
  enum class Patience : std::uint16_t {
    holding_locks = 50,  ///< Others may have been waiting for ours for any time.
    taking_locks = 400,  ///< All our locks are new.
    /// Every table that is known to be needed is locked. Only a function can ask for another.
    holding_all = 60'000,
  };

  /// `snapshot` is the name of an exported one, or empty. No transaction is begun.
  PostgresqlSession(ServerAddress address, std::string snapshot);

  /// Begins a transaction, whose snapshot is taken once these tables are locked.
  void begin(const std::vector<std::string>& tables = {}) const;
  void end() const { connection_.execute("ROLLBACK"); }
  void set_patience(Patience patience) const;
  /// For the transactions that are begun from now on.
  void set_search_path(std::string path) { search_path_ = std::move(path); }
  [[nodiscard]] const std::string& search_path() const { return search_path_; }

  std::unique_ptr<Cursor> query(const Query& query) override;
  void confirm_rows(Diagnostics& diagnostics) override;
  [[nodiscard]] const PostgresqlConnection& connection() const { return connection_; }

 private:
  PostgresqlConnection connection_;
  std::string snapshot_;
  std::string search_path_;
  JoinMethods join_methods_;
};

/// Any text as a string in which no character is special.
std::string dollar_quoted(const std::string& text);
/// The table's name with its schema, as a value of type `regclass`.
std::string regclass_of(const Table& table);

}  // namespace rifd2rme
