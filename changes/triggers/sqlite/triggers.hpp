// The log and the triggers of one SQLite table.
#pragma once

#include "changes/triggers/tracker.hpp"
#include "database/sqlite/connection.hpp"

namespace rifd2rme {

std::string sqlite_log(const SqliteConnection& connection, const TrackedTable& tracked);
Script sqlite_triggers(const SqliteConnection& connection, const TrackedTable& tracked);

}  // namespace rifd2rme
