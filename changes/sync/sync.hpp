// Applies the changesets of a folder, in order.
#pragma once

#include "changes/sync/target.hpp"

namespace rifd2rme {

/// A target that has no place yet starts at `first`. Throws at a gap, after applying all before it.
void synchronise(const std::string& folder, SyncTarget& target, std::uint64_t first);

/// Applies what waits in the outbox, and clears it. Throws unless the target, which messages call
/// `name`, has had all that came before.
void deliver(Outbox& outbox, SyncTarget& target, const std::string& name);

}  // namespace rifd2rme
