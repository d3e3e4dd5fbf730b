// The changeset of the updates that a database has logged, from the logs and the database alone.
#pragma once

#include "algebra/plan.hpp"
#include "changes/changesets/changeset.hpp"
#include "changes/tracking/change_log.hpp"

namespace rifd2rme {

struct ChangeOptions {
  bool skip_errors = false;
  /// Remove and add all statements of each relevant pivot tuple, and not only those that differ.
  bool whole_states = false;
  std::size_t memory = std::size_t{48} << 20U;
};

class LoggedChanges {
 public:
  LoggedChanges(SimplifiedPlan plan, Database& database, ChangeOptions options);

  /// Works in the database's snapshot. `logs` are those that have entries there.
  void find(const ChangeLogs& logs, const TrackedTables& tracked, BlockBuilder& changes,
            Diagnostics& diagnostics) const;

 private:
  SimplifiedPlan plan_;
  Database* database_;
  ChangeOptions options_;
};

}  // namespace rifd2rme
