// How SQLite stores and compares the values of a column.
#pragma once

#include "database/database.hpp"

namespace rifd2rme {

Column sqlite_column(std::string name, std::string_view declared_type,
                     const DatabaseOptions& options);

bool is_built_in_collation(std::string_view name);
/// Whether the column's collation is one that only its application has.
bool has_foreign_collation(const Column& column);

/// How SQLite converts what is stored in a column or compared with it. For that, INTEGER acts as
/// NUMERIC does.
enum class Affinity : std::uint8_t { none, text, numeric, real };
Affinity affinity_of(const Column& column);

}  // namespace rifd2rme
