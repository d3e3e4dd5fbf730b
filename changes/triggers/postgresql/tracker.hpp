// Tracking in PostgreSQL.
#pragma once

#include <memory>

#include "changes/triggers/tracker.hpp"
#include "database/postgresql/session.hpp"

namespace rifd2rme {

/// The tracking tables are in the session's current schema.
std::unique_ptr<Tracker> postgresql_tracker(const PostgresqlSession& session);

}  // namespace rifd2rme
