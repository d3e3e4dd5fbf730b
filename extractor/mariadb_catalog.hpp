// Reads a schema from MariaDB's information_schema.
#pragma once

#include "database/database.hpp"
#include "database/mariadb/connection.hpp"

namespace rifd2rme {

/// `schemas` has the default first.
Schema read_mariadb_schema(const MariadbConnection& connection,
                           const std::vector<std::string>& schemas, const Dialect& dialect,
                           const DatabaseOptions& options);

}  // namespace rifd2rme
