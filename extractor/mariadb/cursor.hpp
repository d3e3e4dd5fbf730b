// How the rows of a query stream from MariaDB, though the driver holds each result whole.
#pragma once

#include "extractor/database.hpp"
#include "extractor/odbc/connection.hpp"

namespace rifd2rme {

/// `id` is the connection's number on the server. Only MariaDB `can_loop`, and MySQL cannot.
std::unique_ptr<Cursor> mariadb_cursor(const OdbcConnection& connection, const Select& select,
                                       std::string id, bool can_loop);

}  // namespace rifd2rme
