// Tracking in MariaDB.
#pragma once

#include <memory>

#include "changes/triggers/tracker.hpp"
#include "database/mariadb/session.hpp"

namespace rifd2rme {

/// The tracking tables are in the first of `schemas`.
std::unique_ptr<Tracker> mariadb_tracker(MariadbSession& reader, std::vector<std::string> schemas);

}  // namespace rifd2rme
