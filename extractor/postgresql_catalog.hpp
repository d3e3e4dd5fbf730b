// Reads a schema from PostgreSQL's own catalogue.
#pragma once

#include "database/database.hpp"
#include "database/postgresql/connection.hpp"

namespace rifd2rme {

/// It locks no table.
Schema read_postgresql_schema(const PostgresqlConnection& connection, const Dialect& dialect,
                              const DatabaseOptions& options);

}  // namespace rifd2rme
