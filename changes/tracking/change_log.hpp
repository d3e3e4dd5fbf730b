// The log of one tracked table, as a snapshot sees it.
#pragma once

#include <map>

#include "algebra/node.hpp"
#include "changes/triggers/tracker.hpp"

namespace rifd2rme {

/// The ids of a log's entries, as runs from a first to a last.
using IdRuns = std::vector<std::pair<std::int64_t, std::int64_t>>;

class ChangeLog {
 public:
  /// Reads the ids of its entries.
  ChangeLog(const TrackedTable& tracked, const Tracker& tracker, Database& database);

  [[nodiscard]] const TrackedTable& tracked() const { return *tracked_; }
  [[nodiscard]] const IdRuns& ids() const { return ids_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// The table as it is, less the table as it was: each row that came with the sign 1, and each
  /// that went with -1. Some may cancel out. `numbers_rows` adds the label of a row that has no
  /// key.
  [[nodiscard]] Node changed_rows(std::size_t alias, bool numbers_rows) const;
  /// The sign of those rows.
  static Expression sign(std::size_t alias);

  /// Throws if the log has a row come that is not there, or if a key has come to hold NULL.
  void require_agreement(Database& database) const;

 private:
  /// The logged columns of `source`, with this sign.
  [[nodiscard]] sql::Select rows_with_sign(const std::string& source, sql::Expression sign) const;
  /// What tells the table's rows apart, under an alias.
  [[nodiscard]] sql::Expressions row_identity(const std::string& alias) const;
  /// Conditions that the row `t` has the key of some entry.
  [[nodiscard]] sql::Expressions has_logged_key() const;
  [[nodiscard]] sql::Expressions exact_key(const std::string& alias) const;
  [[nodiscard]] sql::Expression digest(const std::string& alias) const;
  [[nodiscard]] sql::Select first_and_last_versions() const;
  [[nodiscard]] sql::Select numbered_entries() const;

  const TrackedTable* tracked_;
  const Dialect* dialect_;
  std::string name_;  ///< As SQL has it.
  bool is_exact_;
  IdRuns ids_;
  std::uint64_t size_ = 0;
};

using ChangeLogs = std::map<const Table*, ChangeLog>;

}  // namespace rifd2rme
