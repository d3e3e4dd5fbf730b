// Reads a schema through ODBC's catalog functions.
#pragma once

#include "database/database.hpp"
#include "database/odbc/connection.hpp"

namespace rifd2rme {

Schema read_standard_schema(const OdbcConnection& connection, const Dialect& dialect,
                            const DatabaseOptions& options);

}  // namespace rifd2rme
