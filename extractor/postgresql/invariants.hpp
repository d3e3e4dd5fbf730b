// What must stay as it is in PostgreSQL's catalogue, for a table's log to lack nothing.
#pragma once

#include "extractor/odbc/connection.hpp"
#include "extractor/tracker.hpp"

namespace rifd2rme {

Invariants postgresql_invariants(const OdbcConnection& connection, const TrackedTables& tables);
/// For `Tracker::definitions`.
std::string postgresql_definitions(const OdbcConnection& connection, const TrackedTables& tables);

}  // namespace rifd2rme
