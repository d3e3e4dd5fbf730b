// Reads the schema of an SQLite database.
#pragma once

#include "extractor/sqlite/connection.hpp"

namespace rifd2rme {

Schema read_sqlite_schema(const SqliteConnection& connection, const DatabaseOptions& options);

Column sqlite_column(std::string name, std::string_view declared_type,
                     const DatabaseOptions& options);

/// Whether the column's collation is one that only its application has.
bool has_foreign_collation(const Column& column);

/// How SQLite converts what is stored in a column or compared with it. For that, INTEGER acts as
/// NUMERIC does.
enum class Affinity : std::uint8_t { none, text, numeric, real };
Affinity affinity_of(const Column& column);

}  // namespace rifd2rme
