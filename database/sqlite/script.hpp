// Loads an SQL script into a database in memory.
#pragma once

#include "database/sqlite/connection.hpp"

namespace rifd2rme {

/// The script can reach no file. Throws if it is the dump of a server.
SqliteConnection load_script(const Source& script);

Source read_script(const std::string& path);

}  // namespace rifd2rme
