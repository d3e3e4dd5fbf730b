// Tracking in SQLite.
#pragma once

#include <memory>

#include "changes/triggers/tracker.hpp"
#include "database/sqlite/connection.hpp"

namespace rifd2rme {

std::unique_ptr<Tracker> sqlite_tracker(SqliteConnection& reader);

}  // namespace rifd2rme
