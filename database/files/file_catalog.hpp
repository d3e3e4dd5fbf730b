// The tables of a run that reads files. All of the run's connections share them.
#pragma once

#include <chrono>

#include "database/files/copied_table.hpp"
#include "database/files/csv/csv_table.hpp"
#include "database/files/document_table.hpp"

namespace rifd2rme {

/// A file as `rm:file` names it.
struct FileDescription {
  std::string name;
  std::string folder;  ///< What the name is relative to.
  std::string iterator;
  std::vector<std::pair<std::string, std::string>> options;  ///< docs/vocabulary.md lists them.

  auto operator<=>(const FileDescription&) const = default;
};

/// Gives a text for some cells, or NULL.
using CellFunction = std::function<std::optional<std::string>(std::span<const Cell>)>;

/// Tables are added while a mapping is planned, by one thread. After that, any thread may use it.
class FileCatalog {
 public:
  /// `source` is a file source as after --db, or empty.
  FileCatalog(DatabaseOptions options, std::string source);

  [[nodiscard]] const DatabaseOptions& options() const { return options_; }
  /// Those of `source`, named by their stems.
  [[nodiscard]] const std::vector<CsvTable*>& listed() const { return listed_; }

  /// Throws if there is no such file, or its description is not valid.
  FileTable& open(const FileDescription& description);

  /// Makes the tables of the schema stand for copies. `name` is that of --source, or empty for
  /// --db.
  void add_database(const std::string& name, std::unique_ptr<Database> database, Schema& schema);
  /// Null unless that database has been added.
  [[nodiscard]] const Schema* schema_of(const std::string& name) const;
  /// The copy of a query's result. Throws if the query is not valid.
  const Table& copy_query(const std::string& name, const std::string& sql);

  /// SQL can call each as `rifd2rme_compute(name, value, ...)`.
  [[nodiscard]] std::map<std::string, CellFunction, std::less<>>& functions() { return functions_; }

  /// The one that this is, or is a copy of. Null for a query over files.
  [[nodiscard]] FileTable* find(const Table& table) const;
  /// All so far, in the order in which they came.
  [[nodiscard]] const std::vector<FileTable*>& tables() const { return tables_; }

  /// Reads the documents into which there are new references.
  void survey();
  /// Reads the tables, and closes the databases.
  void read(const std::vector<const Table*>& tables, Diagnostics& diagnostics);
  void add_warnings(Diagnostics& diagnostics) const;

  /// The files that are read, or were looked for.
  [[nodiscard]] std::vector<std::string> files() const;
  /// Whether a file has changed since it was found, or a copy of a database has grown old.
  [[nodiscard]] bool is_outdated() const;

 private:
  struct Origin {
    CopiedDatabase copied;
    const Schema* schema = nullptr;
    std::map<std::string, const Table*> queries;
  };

  template <typename Own>
  Own& add(std::unique_ptr<Own> table);
  void enter(FileTable& table);
  [[nodiscard]] std::string free_sql_name(const std::string& wanted) const;
  void watch(const std::string& path);
  CsvTable& add_csv(const std::string& name, const DataFile& file, CsvReading reading);
  void stand_for_copy(Table& table, Origin& origin);

  DatabaseOptions options_;
  std::string source_;
  std::map<std::string, Origin> origins_;
  std::vector<std::unique_ptr<FileTable>> owned_;
  std::vector<FileTable*> tables_;
  std::map<std::string, FileTable*> by_sql_;  ///< In lower case.
  std::vector<CsvTable*> listed_;
  std::map<FileDescription, FileTable*> described_;
  std::map<std::string, CellFunction, std::less<>> functions_;
  std::map<std::string, std::string> stamps_;  ///< By path.
  std::chrono::steady_clock::time_point copied_at_ = std::chrono::steady_clock::time_point::max();
};

}  // namespace rifd2rme
