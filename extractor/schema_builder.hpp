// Puts a schema together from the rows of a server's catalog, whatever its dialect.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "database/database.hpp"
#include "database/server/server.hpp"

namespace rifd2rme {

class SchemaBuilder {
 public:
  /// A table's schema and its own name.
  using QualifiedName = std::pair<std::string, std::string>;

  /// Tables of the default schema go by their own names, and all others as `schema.name`.
  SchemaBuilder(const Dialect& dialect, std::string catalog, std::string default_schema);

  /// Lists a table. The reference lasts until `choose`.
  Table& list(const QualifiedName& place, Table::Kind kind);
  /// Keeps the tables that are chosen. Columns and keys are added after this.
  void choose(const TableChoice& choice);
  /// Null for a table that is not chosen.
  Table* find(const QualifiedName& place);
  [[nodiscard]] std::vector<QualifiedName> chosen() const;
  [[nodiscard]] const Dialect& dialect() const { return *dialect_; }

  /// These leave out a key on a table or column that is not there.
  void add_unique_key(const QualifiedName& place, const std::vector<std::string>& columns,
                      bool is_primary);
  void add_foreign_key(const QualifiedName& place, const std::vector<std::string>& columns,
                       const QualifiedName& target, const std::vector<std::string>& target_columns);

  /// A table that has no `row_id` gets a key that holds no NULL for one, or else has its rows
  /// numbered.
  Schema finish();

 private:
  const Dialect* dialect_;
  std::string catalog_;
  std::string default_schema_;
  std::map<QualifiedName, Table> listed_;
  std::map<QualifiedName, Table*> chosen_;
  Schema schema_;
};

/// The table's first key that holds no NULL and whose columns all pass `is_orderable`.
Key orderable_key(const Table& table, bool (*is_orderable)(const Column&));

}  // namespace rifd2rme
