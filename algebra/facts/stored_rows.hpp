// The result of an opaque query, read once and kept.
#pragma once

#include "database/database.hpp"
#include "kb/support/spool.hpp"

namespace rifd2rme {

/// Facts are learnt from it without running the query again, and threads scan it side by side.
class StoredRows {
 public:
  /// Of one column.
  struct Summary {
    bool has_only_integers = true;  ///< Or NULL.
    IntegerRange integers;          ///< Its `count` has each repetition.
  };

  StoredRows(const Table& table, Key columns, Database& database);

  [[nodiscard]] const Key& columns() const { return columns_; }
  /// `column` is a number in the table.
  [[nodiscard]] const Summary& summary(std::size_t column) const {
    return summaries_[position_of(column)];
  }
  [[nodiscard]] std::size_t position_of(std::size_t column) const;
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::size_t blocks() const { return rows_of_blocks_.size(); }
  /// The rows of the blocks from `first` up to `end`. The cursor fills all the columns.
  [[nodiscard]] std::unique_ptr<Cursor> read(std::size_t first, std::size_t end) const;

 private:
  Key columns_;
  std::vector<Summary> summaries_;
  Spool spool_{std::size_t{1} << 18U};
  std::vector<std::size_t> rows_of_blocks_;
  std::uint64_t size_ = 0;
};

}  // namespace rifd2rme
