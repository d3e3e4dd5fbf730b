// Remembers the invariants of tracking from one round to the next, and stops at a breach.
#pragma once

#include "changes/triggers/tracker.hpp"

namespace rifd2rme {

/// The error that the logs can no longer be relied on.
Error stale_tracking(const std::string& message);

/// Those that hold in any database: which columns are logged, and which keys they have.
Invariants key_invariants(const TrackedTables& tables);

/// Throws at a breach. Else it gives what to remember: three hashes for each invariant, of its
/// name, value and witness. `remembered` is such a text, or empty at first.
std::string check_invariants(const Invariants& invariants, std::string_view remembered);

}  // namespace rifd2rme
