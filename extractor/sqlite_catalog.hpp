// Reads the schema of an SQLite database.
#pragma once

#include "database/sqlite/connection.hpp"

namespace rifd2rme {

Schema read_sqlite_schema(const SqliteConnection& connection, const DatabaseOptions& options);

}  // namespace rifd2rme
