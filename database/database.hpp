// A source database, seen through one read-only snapshot.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "database/cell.hpp"
#include "database/database_error.hpp"
#include "database/files/file_options.hpp"
#include "database/schema.hpp"
#include "database/sql/dialect.hpp"
#include "database/sql/writer.hpp"
#include "database/table_choice.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

class Cursor {
 public:
  Cursor() = default;
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  virtual ~Cursor() = default;

  /// Fills `cells` from the first columns of the next row. False after the last.
  virtual bool next(std::span<Cell> cells) = 0;
};

/// The values of a unique column that holds only integers.
struct IntegerRange {
  std::int64_t min = 0;
  std::int64_t max = -1;
  std::uint64_t count = 0;

  /// One less than the number of integers from `min` to `max`.
  [[nodiscard]] std::uint64_t span() const {
    return static_cast<std::uint64_t>(max) - static_cast<std::uint64_t>(min);
  }
  [[nodiscard]] bool is_dense() const { return count == 0 || count - 1 == span(); }
};

struct DatabaseOptions {
  TableChoice tables;
  bool strict = false;               ///< Follow SQL:2008 in padding CHAR(n).
  std::vector<std::string> schemas;  ///< Those to read, the default first. Empty for the usual.
  std::string password;              ///< For a source that gives none.
  std::string snapshot;              ///< One that another process has exported.
  std::size_t readers = 1;           ///< The most connections that may be wanted.
  FileOptions files;
  bool rich_values = false;  ///< Arrays, JSON and the like are more than their text.
  Source script;             ///< If set, it stands in for the file of an SQL script.
};

using Deadline = std::chrono::steady_clock::time_point;

/// One connection. It serves one thread and has one cursor at a time.
class Reader {
 public:
  Reader() = default;
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader() = default;

  virtual std::unique_ptr<Cursor> query(const Query& query) = 0;
  /// The only row as text, with NULL as the empty string. Empty if there is no row.
  std::vector<std::string> only_row(Query query);
  /// Call it after the last row. It passes on the server's warnings, and throws if rows were lost.
  virtual void confirm_rows(Diagnostics& /*diagnostics*/) {}
};

class Database : public Reader {
 public:
  explicit Database(DatabaseOptions options) : options_(std::move(options)) {}

  [[nodiscard]] const DatabaseOptions& options() const { return options_; }
  [[nodiscard]] virtual const Dialect& dialect() const = 0;
  /// A user's SELECT as a table. Throws if it is invalid or could write.
  virtual Table describe_query(const std::string& sql) = 0;
  /// The SELECT of a view, if this user gets the same rows by running it. Else empty.
  virtual std::string view_definition(const Table& /*view*/) { return ""; }
  /// Throws if the database would refuse to run the query. Reads no row.
  virtual void prepare(const Query& query) = 0;
  /// Keeps the tables from being truncated or altered, in a snapshot that sees them whole. True if
  /// that took a new snapshot, so that the tables may differ from the schema that was read.
  virtual bool hold(const std::vector<const Table*>& /*tables*/, Diagnostics& /*diagnostics*/) {
    return false;
  }
  /// The number of rows of a table.
  std::uint64_t count_rows(const Table& table);
  /// Makes ready for queries that someone waits for. The database stops one that runs past about
  /// this time, if it can.
  virtual void stop_at(Deadline /*deadline*/) {}

  // For a connection that serves one query after another.

  /// Gives up the snapshot and its locks. False if the connection cannot take another.
  virtual bool end_snapshot() { return false; }
  /// After that. Throws if the connection has been lost meanwhile.
  virtual void begin_snapshot() {}

  /// The same in two snapshots of this connection only if they have the same rows. Empty if the
  /// database cannot tell.
  virtual std::string version_of_rows() { return ""; }
  /// It changes with the tables, columns, keys and views. Empty if the database cannot tell.
  virtual std::string version_of_schema() { return ""; }

  /// Does this connection's part of making others.
  virtual void prepare_readers() {}
  /// One more connection that sees the same snapshot, or null. It must not outlive this one. After
  /// `prepare_readers`, one thread at a time may call this while another thread reads.
  virtual std::unique_ptr<Reader> another_reader() { return nullptr; }
  /// After `prepare_readers`, when this connection has read its share. It may give up its snapshot,
  /// so that a reader that still waits for a place in a pool of connections gets an answer.
  virtual void release_readers() {}
  [[nodiscard]] virtual bool shares_snapshots() const { return false; }
  /// A name by which other processes can share the snapshot, while this connection lives.
  virtual std::string export_snapshot();
  virtual std::uint64_t estimate_rows(const Table& table) { return table.estimated_rows; }
  /// Conditions on `t0` that split a table by where its rows are stored, into about `parts` parts
  /// or, for 0, into small ones. Empty if the database cannot do that.
  virtual sql::Expressions page_ranges(const Table& /*table*/, std::size_t /*parts*/) { return {}; }

  /// Whether values of the column that SQL tells apart are sure to have different lexical forms,
  /// in this snapshot or `in_any_state`.
  virtual bool has_distinct_lexical_forms(const Table& table, std::size_t column,
                                          bool in_any_state) = 0;
  /// The range of the target of a one-column foreign key, if the key refers to a row exactly when
  /// its value is one of the target's integers.
  virtual std::optional<IntegerRange> integer_keys(const Column& /*from*/, const Table& /*target*/,
                                                   std::size_t /*column*/) {
    return std::nullopt;
  }

 private:
  DatabaseOptions options_;
};

Error snapshots_are_not_shared();

/// A user's query as a table that has no columns yet.
Table query_table(std::string_view sql);
/// Call it once the columns are added. Throws if two of them have one name.
void finish_query_table(Table& query);

}  // namespace rifd2rme
