// One state of an SQLite database, seen through several connections.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "database/sqlite/connection.hpp"

namespace rifd2rme {

/// Starts a transaction, and fixes its snapshot.
void begin_reading(SqliteConnection& connection);

class SqliteSnapshot {
 public:
  /// Starts the snapshot, which lasts as long as `first`. `path` is empty for a database in memory.
  SqliteSnapshot(SqliteConnection& first, const std::string& path, std::size_t readers);

  /// Copies a database that is in memory, once for all other readers.
  void prepare_readers();
  std::unique_ptr<Reader> another_reader();

 private:
  bool begin_together();

  SqliteConnection* first_;
  bool is_in_memory_;
  std::vector<SqliteConnection> spare_;
  Handle<unsigned char, sqlite3_free> image_;
  sqlite3_int64 image_size_ = 0;
};

}  // namespace rifd2rme
