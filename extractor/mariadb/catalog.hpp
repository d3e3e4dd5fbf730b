// Reads a schema from information_schema. The driver's own catalog functions miss and reorder keys.
#pragma once

#include "extractor/database.hpp"
#include "extractor/odbc/connection.hpp"

namespace rifd2rme {

/// The databases to read, the default first.
std::vector<std::string> mariadb_schemas(const OdbcConnection& connection,
                                         const DatabaseOptions& options);

/// The names as literals, for IN.
std::string name_list(const std::vector<std::string>& names);

Schema read_mariadb_schema(const OdbcConnection& connection,
                           const std::vector<std::string>& schemas, const Dialect& dialect,
                           const DatabaseOptions& options);

/// The caveat of a table in an engine that has no transactions.
std::string without_snapshots(std::string_view engine);
/// `type` is such as `tinyint(1)` or `varchar`.
Column mariadb_column(std::string name, std::string_view type, std::uint64_t length,
                      const DatabaseOptions& options);

}  // namespace rifd2rme
