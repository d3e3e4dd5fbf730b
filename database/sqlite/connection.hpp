// An SQLite connection and its statements.
#pragma once

#include <sqlite3.h>

#include <exception>
#include <string>
#include <string_view>
#include <variant>

#include "database/database.hpp"
#include "database/database_error.hpp"
#include "kb/support/handle.hpp"

namespace rifd2rme {

class SqliteConnection {
 public:
  static constexpr int wait_for_writers_ms = 10000;

  /// What SQLite's callbacks look at and note.
  struct Watch {
    Deadline deadline;
    const std::string* missing_collation = nullptr;
    std::exception_ptr failure;  ///< That of a callback, which cannot throw through SQLite.
  };

  /// `name` is what messages call the database.
  SqliteConnection(const std::string& uri, int flags, std::string name);

  void execute(const std::string& sql);
  /// Ends the transaction, if there is one.
  void roll_back();
  /// A statement that runs past this time fails.
  void stop_at(Deadline deadline);
  [[nodiscard]] sqlite3* handle() const { return handle_.get(); }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Watch& watch() const { return *watch_; }
  /// The error of the last call. If a callback failed, its own is thrown.
  [[nodiscard]] DatabaseError failure() const;
  [[nodiscard]] bool has_missed_a_collation() const { return watch_->missing_collation != nullptr; }
  /// Throws if values were compared by a collation that SQLite itself lacks.
  void require_known_collations() const;

 private:
  Handle<sqlite3, sqlite3_close_v2> handle_;
  std::string name_;
  std::unique_ptr<Watch> watch_ = std::make_unique<Watch>();
};

/// The cell points into the value.
inline void read_cell(sqlite3_value* value, Cell& cell) {
  switch (const int storage = sqlite3_value_type(value)) {
    case SQLITE_NULL: cell.storage = Cell::Storage::null; break;
    case SQLITE_INTEGER:
      cell.storage = Cell::Storage::integer;
      cell.integer = sqlite3_value_int64(value);
      break;
    case SQLITE_FLOAT:
      cell.storage = Cell::Storage::real;
      cell.real = sqlite3_value_double(value);
      break;
    default: {
      const bool is_text = storage == SQLITE_TEXT;
      const void* bytes = is_text ? sqlite3_value_text(value) : sqlite3_value_blob(value);
      cell.storage = is_text ? Cell::Storage::text : Cell::Storage::blob;
      cell.bytes = {static_cast<const char*>(bytes),
                    static_cast<std::size_t>(sqlite3_value_bytes(value))};
    }
  }
}

class SqliteStatement final : public Cursor {
 public:
  /// Throws unless `sql` is exactly one statement.
  SqliteStatement(const SqliteConnection& connection, const std::string& sql);

  /// Starts again, with `text` as the first parameter.
  SqliteStatement& with(std::string_view text);
  /// Starts again, with these parameters. A view is bound as a blob, and must outlive the steps.
  using Parameter = std::variant<std::int64_t, std::string, std::string_view>;
  SqliteStatement& with_all(std::initializer_list<Parameter> parameters);
  /// Binds copies of the values.
  void bind(const Parameters& parameters);
  bool step();
  bool next(std::span<Cell> cells) override;

  [[nodiscard]] std::string text(int column) const;
  /// Valid until the next step.
  [[nodiscard]] std::string_view bytes(int column) const;
  [[nodiscard]] std::int64_t integer(int column) const {
    return sqlite3_column_int64(handle(), column);
  }
  [[nodiscard]] int storage(int column) const { return sqlite3_column_type(handle(), column); }
  [[nodiscard]] sqlite3_stmt* handle() const { return handle_.get(); }

 private:
  const SqliteConnection* connection_;
  Handle<sqlite3_stmt, sqlite3_finalize> handle_;
};

/// Opens a database file that exists, so that nothing can change it.
SqliteConnection open_sqlite_file(const std::string& path);

}  // namespace rifd2rme
