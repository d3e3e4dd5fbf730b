// The triggers and tables by which a database logs its own changes, and a connection that can
// write.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "database/database.hpp"
#include "database/sql/dialect.hpp"
#include "database/tracking_names.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

Error untrackable(std::string_view what, std::string_view reason);

struct TrackedTable {
  const Table* table = nullptr;
  Key columns;  ///< Those that are logged, in order. A row with no key is known by these.
  std::size_t number = 0;

  [[nodiscard]] std::string log_name() const { return "rifd2rme_log_" + std::to_string(number); }
  /// Such as `OLD."a", OLD."b"`, for the prefix `OLD.`.
  [[nodiscard]] std::string column_list(const Dialect& dialect, std::string_view prefix) const;
  [[nodiscard]] bool logs(std::string_view column) const;
};

using TrackedTables = std::vector<TrackedTable>;
using Script = std::vector<std::string>;
/// Gives its statements one by one to `execute`, so that they need not all be in memory.
using Writes = std::function<void(const std::function<void(const std::string&)>& execute)>;

Writes writes_of(const Script& script);

/// Something that stays the same from one round to the next, unless the log may lack changes. One
/// that only one of the two rounds has is passed over.
struct Invariant {
  std::string breach;  ///< What it means if the value changes. It also names the invariant.
  std::string value;
  /// If not empty, a change of the value counts only if this has changed too.
  std::string witness;
  bool is_breached = false;  ///< Whatever it was before.
};

using Invariants = std::vector<Invariant>;

class Tracker {
 public:
  Tracker() = default;
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  virtual ~Tracker() = default;

  /// One of our tables, as SQL names it.
  [[nodiscard]] virtual std::string qualified(std::string_view name) const = 0;
  /// Whether a log holds exactly the rows that left and came. If not, it may also hold rows that
  /// were only in danger, and a key's first entry alone counts: it tells what the key's row was, if
  /// any.
  [[nodiscard]] virtual bool logs_exactly(const Table& table) const = 0;

  // These read, in the database's snapshot.

  /// Throws if a table cannot be tracked. Warns of what tracking costs the application here, and of
  /// what it cannot see.
  virtual void vet(const TrackedTables& tables, Diagnostics& diagnostics) = 0;
  /// A table for our own records. `TEXT` in `columns` is of any length.
  virtual std::string creation(std::string_view name, std::string_view columns,
                               std::string_view key) = 0;
  /// Makes the logs and triggers, once the tracking table and the outbox are there.
  virtual Script installation(const TrackedTables& tables) = 0;
  /// Replaces the triggers of format 1, so that no write falls between. The logs keep their rows.
  virtual Script upgrade(const TrackedTables& tables) = 0;
  /// Drops all that is there of tracking. Empty if nothing is.
  virtual Script removal() = 0;
  virtual Invariants invariants(const TrackedTables& tables) = 0;
  /// Text that changes with nearly any change to the tables or their triggers. Format 1 has its
  /// hash in place of invariants, so it must stay as it is.
  virtual std::string definitions(const TrackedTables& tables) = 0;
  /// Text that changes if a table or a key comes or goes.
  virtual std::string schema_stamp() = 0;

  /// Tells the database that the log has many entries, before it plans joins with it.
  virtual void expect_many_entries(const TrackedTable& /*tracked*/) {}

  /// Gives up the database's snapshot, which must be done before writing.
  virtual void end_snapshot() = 0;
  virtual void begin_snapshot(const TrackedTables& tables) = 0;
  /// False if another process is at work on the tracking tables. The lock lasts as long as this.
  virtual bool lock() = 0;
  /// Runs statements that change our own tables' rows, as one transaction.
  virtual void write(const Writes& writes) = 0;
  /// Runs statements that make or drop things, as one transaction as far as the database can. It
  /// gives way to the application's transactions.
  virtual void change_schema(const Script& script) = 0;

  [[nodiscard]] virtual std::string deletion_from(const std::string& log) const {
    return "DELETE FROM " + log;
  }
  /// What `change_schema` would run, as a file for the database's own client.
  [[nodiscard]] virtual std::string client_script(const Script& script) const;
};

/// Opens a connection that can write. Throws if changes cannot be tracked here.
std::unique_ptr<Tracker> open_tracker(Database& database);

}  // namespace rifd2rme
