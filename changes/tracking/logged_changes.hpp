// The changeset of the updates that a database has logged, from the logs and the database alone.
#pragma once

#include "changes/changesets/changeset.hpp"
#include "changes/tracking/tracked_plan.hpp"
#include "changes/triggers/tracker.hpp"
#include "mapper/executor/part_queue.hpp"

namespace rifd2rme {

struct ChangeOptions {
  bool skip_errors = false;
  /// Remove and add all statements of each relevant pivot tuple, and not only those that differ.
  bool whole_states = false;
};

/// For each tracked table, the ids of the entries of its log.
using LogEntries = std::vector<std::vector<std::int64_t>>;

class LoggedChanges {
 public:
  /// `plan` has a scan for each rule.
  LoggedChanges(Plan plan, Database& database, ChangeOptions options);

  /// Works in the database's snapshot, and gives the entries that it has accounted for.
  LogEntries find(const TrackedTables& tracked, const Tracker& tracker, BlockBuilder& changes,
                  Diagnostics& diagnostics) const;

 private:
  Plan plan_;
  Database* database_;
  ChangeOptions options_;
  std::vector<OpenScan> scans_;
};

}  // namespace rifd2rme
