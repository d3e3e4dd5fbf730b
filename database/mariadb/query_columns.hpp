// The columns of a user's query on MariaDB, with the types that they have in their tables.
#pragma once

#include "database/database.hpp"
#include "database/mariadb/connection.hpp"

namespace rifd2rme {

/// Throws if the query is invalid, or could write.
std::vector<Column> mariadb_query_columns(const MariadbConnection& connection, const Table& query,
                                          const std::vector<std::string>& schemas,
                                          const DatabaseOptions& options);

}  // namespace rifd2rme
