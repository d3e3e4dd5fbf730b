// Checks a mapping's SQL on SQLite, and finds its columns.
#pragma once

#include "database/sqlite/connection.hpp"

namespace rifd2rme {

/// Throws if it is invalid or could write.
Table describe_sqlite_query(const SqliteConnection& connection, const std::string& sql,
                            const DatabaseOptions& options);

}  // namespace rifd2rme
