// Finds what has changed by comparing the database's rows with the state's hashes of them.
#pragma once

#include "changes/comparison/state_file.hpp"
#include "mapper/export/export.hpp"

namespace rifd2rme {

/// Brings the state up to date, and leaves the changeset, if there is one, in its outbox.
void compare_with_state(const ScanPlan& plan, Database& database, const RunOptions& options,
                        StateFile& state, Diagnostics& diagnostics);

}  // namespace rifd2rme
