// Reads columns of one file straight from its stored rows, which is several times as fast as
// through SQLite.
#pragma once

#include "database/files/file_catalog.hpp"

namespace rifd2rme {

/// The condition for the rows with these numbers, in a query where the table is `t0`.
sql::Expression row_range(const Table& table, std::uint64_t first, std::uint64_t last);

/// Null unless the query selects only columns, under no other conditions than a `row_range` and IS
/// NOT NULL.
std::unique_ptr<Cursor> plain_scan(const sql::Select& select, const FileCatalog& catalog);

}  // namespace rifd2rme
