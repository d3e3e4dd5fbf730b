// Opens a source with the library and the dialect that it needs.
#pragma once

#include "database/database.hpp"

namespace rifd2rme {

/// Whether the source is a URL or an ODBC connection string, and not a file.
bool is_server_source(std::string_view source);

/// Whether the source is a file of SQL.
bool is_script(std::string_view source);

/// `source` is an SQLite file, an `.sql` script, CSV files, a URL, or `odbc:` and a connection
/// string.
std::unique_ptr<Database> open_database(const std::string& source, const DatabaseOptions& options);

}  // namespace rifd2rme
