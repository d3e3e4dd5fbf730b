// Reads a schema from pg_catalog. The driver's own catalog functions repeat and misname keys.
#pragma once

#include "extractor/database.hpp"
#include "extractor/odbc/connection.hpp"

namespace rifd2rme {

/// The schemas that the options name, the default first. Empty if they name none.
std::vector<std::string> postgresql_schemas(const OdbcConnection& connection,
                                            const DatabaseOptions& options);
/// It locks no table.
Schema read_postgresql_schema(const OdbcConnection& connection, const Dialect& dialect,
                              const DatabaseOptions& options);

/// `type` is as `format_type` gives it, and is no domain.
Column postgresql_column(std::string name, const std::string& type);

}  // namespace rifd2rme
