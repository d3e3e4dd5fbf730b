// Shows a file's rows to SQLite as a virtual table, so that SQLite joins, filters and sorts them.
//
// A range of row numbers is read in order. An equality is looked up in an index that is made when
// it is first needed, so a join takes linear time.
#pragma once

#include "database/files/file_table.hpp"
#include "database/sqlite/connection.hpp"

namespace rifd2rme {

/// The table must outlive the connection. SQLite asks for its columns when a query first names it.
void add_virtual_table(SqliteConnection& connection, FileTable& table);

}  // namespace rifd2rme
