// A table that no database has: the rows of a file, or a copy of those of a database's table.
//
// Its rows are read once, when they are first wanted, and all queries then see that one state.
#pragma once

#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <set>

#include "database/files/row_index.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// Where a stored row has its number and its line. The columns' own cells follow.
inline constexpr std::size_t number_position = 0;
inline constexpr std::size_t line_position = 1;
inline constexpr std::size_t first_cell_position = 2;

class FileTable {
 public:
  FileTable(const FileTable&) = delete;
  FileTable& operator=(const FileTable&) = delete;
  virtual ~FileTable() = default;

  [[nodiscard]] const Table& table() const { return table_; }
  /// What SQL calls it, with no quotes.
  [[nodiscard]] const std::string& sql_name() const { return sql_name_; }
  /// Where a stored row has the cell of this column.
  [[nodiscard]] std::size_t position_of(std::size_t column) const { return positions_[column]; }

  // Any thread may call these. They throw if the rows cannot be read.
  const RowStore& rows();
  const RowIndex& index(const Key& positions);
  /// Adds the warnings of reading, if the rows have been read.
  void add_warnings(Diagnostics& diagnostics);

  /// Whether reading the rows would burden a database.
  [[nodiscard]] virtual bool is_copy() const { return false; }

 protected:
  FileTable(std::string sql_name, Table table);

  /// Gives its number. SQLite ignores case, so the name gets a suffix if another is like it.
  std::size_t add_column(Column column, std::size_t position);
  /// Adds the hidden columns, after those that a schema has.
  void add_row_number();
  void add_line();
  /// Has them read again when they are next wanted. No thread may be using them.
  void forget_rows();

  /// Each row gets its line and then its cells.
  virtual void read(RowStore& rows, Diagnostics& warnings) = 0;

  Table& own_table() { return table_; }

 private:
  std::string sql_name_;
  Table table_;
  Key positions_;
  std::set<std::string> folded_names_;
  std::mutex mutex_;
  std::unique_ptr<RowStore> rows_;
  std::exception_ptr failure_;
  Diagnostics warnings_;
  std::map<Key, RowIndex> indexes_;
};

/// A column whose cells are stored as `stored_cell` has them.
Column file_column(std::string name, SqlKind kind);
/// The cell for a canonical lexical form, as SQLite would store it in a column of this kind.
Cell stored_cell(std::string_view lexical, SqlKind kind);
/// The type that SQLite is told.
std::string_view declared_type_of(SqlKind kind);

}  // namespace rifd2rme
