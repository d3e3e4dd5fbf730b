// What must stay as it is in PostgreSQL's catalogue, for a table's log to lack nothing.
#pragma once

#include "changes/triggers/tracker.hpp"
#include "database/postgresql/connection.hpp"

namespace rifd2rme {

Invariants postgresql_invariants(const PostgresqlConnection& connection,
                                 const TrackedTables& tables);
/// For `Tracker::definitions`.
std::string postgresql_definitions(const PostgresqlConnection& connection,
                                   const TrackedTables& tables);

}  // namespace rifd2rme
