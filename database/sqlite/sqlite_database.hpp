// SQLite as a source: a database file, or a script that is loaded into memory.
#pragma once

#include "database/database.hpp"
#include "database/sqlite/connection.hpp"
#include "database/sqlite/dialect.hpp"
#include "database/sqlite/snapshot.hpp"

namespace rifd2rme {

class SqliteDatabase final : public Database {
 public:
  SqliteDatabase(const std::string& path, DatabaseOptions given);
  SqliteConnection& connection() { return connection_; }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }

  Table describe_query(const std::string& sql) override;
  std::unique_ptr<Cursor> query(const Query& query) override;
  std::string view_definition(const Table& view) override;
  void prepare(const Query& query) override { SqliteStatement(connection_, query.sql); }

  void stop_at(Deadline deadline) override { connection_.stop_at(deadline); }

  bool end_snapshot() override;
  void begin_snapshot() override;
  std::string version_of_rows() override;
  std::string version_of_schema() override;
  void prepare_readers() override { snapshot_.prepare_readers(); }
  std::unique_ptr<Reader> another_reader() override { return snapshot_.another_reader(); }

  std::uint64_t estimate_rows(const Table& table) override;
  sql::Expressions page_ranges(const Table& table, std::size_t parts) override;
  bool has_distinct_lexical_forms(const Table& table, std::size_t number,
                                  bool in_any_state) override;
  std::optional<IntegerRange> integer_keys(const Column& from, const Table& target,
                                           std::size_t column) override;

 private:
  /// Only a rowid is sure to be an integer, and only a rowid has no index of its own.
  bool is_rowid(const Table& table, std::size_t column);

  IntegerRange rowid_range(const Table& table, std::size_t column);
  /// Times of one length, with one separator and no offset, are the same only if their text is.
  bool has_one_time_format(const Table& table, const std::string& name);

  SqliteConnection connection_;

  SqliteSnapshot snapshot_;
  SqliteDialect dialect_;
};

}  // namespace rifd2rme
