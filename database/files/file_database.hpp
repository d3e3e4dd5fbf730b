// Files as a database: an empty one of SQLite's, in which each is a virtual table.
#pragma once

#include "database/files/file_catalog.hpp"
#include "database/sqlite/connection.hpp"
#include "database/sqlite/dialect.hpp"

namespace rifd2rme {

class FileDialect final : public SqliteDialect {
 public:
  [[nodiscard]] sql::Expression equates(const ColumnInQuery& left,
                                        const ColumnInQuery& right) const override;
  [[nodiscard]] bool scans_by_itself() const override { return true; }
  [[nodiscard]] bool indexes_foreign_keys() const override { return true; }
};

class FileDatabase final : public Database {
 public:
  explicit FileDatabase(std::shared_ptr<FileCatalog> catalog);

  [[nodiscard]] const std::shared_ptr<FileCatalog>& catalog() const { return catalog_; }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }
  Table describe_query(const std::string& sql) override;
  std::unique_ptr<Cursor> query(const Query& query) override;
  void prepare(const Query& query) override { SqliteStatement(connection(), query.sql); }
  void confirm_rows(Diagnostics& diagnostics) override { catalog_->add_warnings(diagnostics); }
  bool hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) override;
  void stop_at(Deadline deadline) override { connection_.stop_at(deadline); }

  // The columns, and what references hold, come from the files. So a new file is a new schema.
  bool end_snapshot() override;
  std::string version_of_rows() override { return version_of_schema(); }
  std::string version_of_schema() override;

  std::unique_ptr<Reader> another_reader() override {
    return std::make_unique<FileDatabase>(catalog_);
  }
  std::uint64_t estimate_rows(const Table& table) override;
  sql::Expressions page_ranges(const Table& table, std::size_t parts) override;
  bool has_distinct_lexical_forms(const Table& table, std::size_t column,
                                  bool in_any_state) override;

 private:
  /// With all tables that the catalogue has by now.
  SqliteConnection& connection();

  std::shared_ptr<FileCatalog> catalog_;
  SqliteConnection connection_;
  std::size_t known_tables_ = 0;
  FileDialect dialect_;
};

}  // namespace rifd2rme
