// A database's table or query, copied so that it can be joined to a file or to another database.
#pragma once

#include "database/database.hpp"
#include "database/files/file_table.hpp"

namespace rifd2rme {

/// A connection that several copies read from, one at a time.
struct CopiedDatabase {
  std::unique_ptr<Database> database;  ///< Null once all that is wanted has been copied.
  std::mutex mutex;
};

/// It has the original's name, columns and keys. Each value is stored by its natural literal, so
/// a join compares those, and knows nothing of the database's collations.
class CopiedTable final : public FileTable {
 public:
  CopiedTable(std::string sql_name, const Table& original, CopiedDatabase& origin);

  [[nodiscard]] bool is_copy() const override { return true; }
  [[nodiscard]] const Table& original() const { return original_; }
  [[nodiscard]] const CopiedDatabase& origin() const { return *origin_; }

 private:
  void read(RowStore& rows, Diagnostics& warnings) override;

  Table original_;
  CopiedDatabase* origin_;
};

}  // namespace rifd2rme
