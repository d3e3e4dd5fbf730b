// Asks each kind of database for its declarations.
#pragma once

#include "database/database.hpp"
#include "extractor/declarations/declarations.hpp"

namespace rifd2rme {

/// Files declare nothing, and ODBC tells of no checks.
Declarations read_declarations(Database& database, const Schema& schema);

}  // namespace rifd2rme
