// The rows of a query, as MariaDB streams them.
#pragma once

#include "database/database.hpp"
#include "database/mariadb/connection.hpp"

namespace rifd2rme {

/// The connection can do nothing else while the cursor lives and has rows left.
std::unique_ptr<Cursor> mariadb_cursor(const MariadbConnection& connection, const Query& query);

}  // namespace rifd2rme
