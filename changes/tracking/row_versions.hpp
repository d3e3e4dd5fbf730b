// The rows of one tracked table that a round has met, as they were before the logged updates and as
// they are now.
#pragma once

#include <deque>
#include <unordered_map>

#include "changes/triggers/tracker.hpp"
#include "database/database.hpp"

namespace rifd2rme {

struct RowVersion {
  std::string content;      ///< Its packed cells.
  std::vector<Cell> cells;  ///< By their place in the table. They point into `content`.
  std::vector<std::string>
      key;                  ///< SQL literals. For a table with no key, that of the row's digest.
  std::int64_t log_id = 0;  ///< An entry of the log that holds it.
  std::int64_t before = 0;  ///< How many such rows there were.
  std::int64_t now = 0;
  bool is_counted = false;
};

using Versions = std::vector<RowVersion*>;

class RowVersions {
 public:
  /// Where a version can be found by SQL: in the table, or only in the log.
  enum class Home : std::uint8_t { table, log };

  /// Reads the log, and the rows whose keys are in it.
  RowVersions(const TrackedTable& tracked, const Tracker& tracker, Database& database);

  [[nodiscard]] const std::vector<std::int64_t>& log_ids() const { return log_ids_; }
  /// Those whose number has changed.
  [[nodiscard]] const Versions& changed() const { return changed_; }
  [[nodiscard]] bool has_any_in(Home home) const {
    return home == Home::table || !by_log_id_.empty();
  }
  [[nodiscard]] const std::string& source(Home home) const {
    return home == Home::table ? tracked_->table->sql : log_;
  }

  /// Adds to a query's list what `take` needs to know a row of `alias`.
  void select(Home home, const std::string& alias, Query& select) const;
  /// Takes those cells off the front, and gives their version. Null for a log entry of no account.
  RowVersion* take(Home home, std::span<const Cell>& cells);
  /// Conditions, each for a few of those of `versions` that are at home there.
  [[nodiscard]] std::vector<std::string> conditions(Home home, const std::string& alias,
                                                    const Versions& versions) const;
  /// Learns how many copies there are of the rows that `take` has met.
  void count_copies();

 private:
  [[nodiscard]] std::string column_sql(const std::string& alias, std::size_t column) const;
  [[nodiscard]] std::vector<std::string> key_conditions(const std::string& alias,
                                                        const Versions& versions) const;
  RowVersion& intern(std::span<const Cell>& cells);
  void read_log(bool is_exact);
  void count_now(const Versions& versions);

  const TrackedTable* tracked_;
  Database* database_;
  std::string log_;
  Key columns_;  ///< Those that are logged, and the digest of a table with no key.
  std::deque<RowVersion> versions_;
  std::unordered_map<std::string_view, RowVersion*> by_content_;
  std::unordered_map<std::int64_t, RowVersion*> by_log_id_;
  std::vector<std::int64_t> log_ids_;
  Versions changed_;
  Versions uncounted_;
};

/// `a IN (...)`, or alternatives for a key of several columns, in batches that any database takes.
std::vector<std::string> membership_conditions(const std::vector<std::string>& columns,
                                               const std::vector<std::vector<std::string>>& keys);

}  // namespace rifd2rme
