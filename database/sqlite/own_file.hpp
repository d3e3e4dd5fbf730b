// An SQLite file in one of our own formats.
#pragma once

#include "database/sqlite/connection.hpp"

namespace rifd2rme {

struct FileFormat {
  std::string_view name;  ///< Such as "state file".
  std::int32_t application_id = 0;
  int version = 0;
  std::string_view settings;  ///< Pragmas for a file that is still empty.
  std::string_view schema;
};

/// Opens the file, and makes it if it is missing or empty and `may_write`. Throws if it is of
/// another format or a later version, and then leaves it as it is.
SqliteConnection open_own_file(const std::string& path, const FileFormat& format,
                               bool may_write = true);

/// Begins to write. Throws at once if another process is doing so.
void begin_writing(SqliteConnection& connection, std::string_view how);

}  // namespace rifd2rme
