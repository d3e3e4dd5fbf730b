#include "extractor/odbc_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "database/odbc/odbc_database.hpp"
#include "extractor/schema_builder.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

long number_in(const std::string& text) { return std::strtol(text.c_str(), nullptr, 10); }

/// The numbers of the results' columns are those of the ODBC reference, less one.
class StandardCatalog {
 public:
  StandardCatalog(const OdbcConnection& connection, SchemaBuilder& builder,
                  const SchemaBuilder::QualifiedName& place)
      : connection_(&connection),
        builder_(&builder),
        place_(&place),
        schema_(place.first.empty() ? nullptr : odbc_text(place.first)),
        schema_length_(place.first.empty() ? SQLSMALLINT{0} : SQLSMALLINT{SQL_NTS}),
        table_(odbc_text(place.second)) {}

  // The name is taken as a pattern, in which `a_b` matches `axb` too.
  void add_columns(const DatabaseOptions& options) {
    for (const auto& row : rows(SQLColumns, nullptr, SQLSMALLINT{0})) {
      if (SchemaBuilder::QualifiedName(row[1], row[2]) != *place_) continue;
      builder_->find(*place_)
          ->columns
          .emplace_back(
              standard_column(row[3], row[5], number_in(row[4]), number_in(row[6]), options))
          .not_null = number_in(row[10]) == SQL_NO_NULLS;
    }
  }

  void add_unique_keys() {
    Table& table = *builder_->find(*place_);
    const bool in_sqlite = is_sqlite(*connection_);
    builder_->add_unique_key(*place_, in_sqlite ? sqlite_primary_key() : primary_key(), true);
    for (const std::size_t column : table.primary_key) {
      // SQLite lets a primary key hold NULL.
      table.columns[column].not_null =
          !in_sqlite || !has_rows(table, fmt::format("WHERE {} IS NULL",
                                                     enclose(table.columns[column].name, '"')));
    }
    for (const std::vector<std::string>& columns :
         in_sqlite ? sqlite_unique_indexes() : unique_indexes(table))
      builder_->add_unique_key(*place_, columns, false);
  }

  // The columns of two keys may be interleaved, and keys may have no names. So a column goes to the
  // last key of its name and target, unless that has its place filled.
  void add_foreign_keys() {
    struct Declared {
      std::string name;
      SchemaBuilder::QualifiedName target;
      std::map<long, std::string> from;
      std::map<long, std::string> to;
    };
    std::vector<Declared> keys;
    const OdbcStatement statement(*connection_);
    statement.check(SQLForeignKeys(statement.handle(), nullptr, 0, nullptr, 0, nullptr, 0, nullptr,
                                   0, schema_, schema_length_, table_, SQL_NTS));
    for (const auto& row : statement.rows()) {
      const Declared fresh{row[11], {row[1], row[2]}, {}, {}};
      const long place = number_in(row[8]);
      Declared* key = nullptr;
      for (Declared& one : keys) {
        if (one.name == fresh.name && one.target == fresh.target) key = &one;
      }
      if (key == nullptr || key->from.contains(place)) key = &keys.emplace_back(fresh);
      key->from[place] = row[7];
      key->to[place] = row[3];
    }
    for (const Declared& key : keys) {
      std::vector<std::string> to = in_order(key.to);
      // A key that names no columns of its target refers to the primary key.
      if (const Table* target = builder_->find(key.target);
          target != nullptr && to.front().empty() && target->primary_key.size() == to.size())
        to = target->names_of(target->primary_key);
      builder_->add_foreign_key(*place_, in_order(key.from), key.target, to);
    }
  }

 private:
  [[nodiscard]] std::vector<std::string> primary_key() const {
    std::map<long, std::string> columns;
    for (const auto& row : rows(SQLPrimaryKeys)) columns[number_in(row[4])] = row[3];
    return in_order(columns);
  }

  /// A driver need not tell that an index covers only some rows. So the rows are asked, where such
  /// an index would be what tells them apart.
  [[nodiscard]] TextRows unique_indexes(const Table& table) const {
    std::map<std::string, std::map<long, std::string>> indexes;
    for (const auto& row :
         rows(SQLStatistics, SQLUSMALLINT{SQL_INDEX_UNIQUE}, SQLUSMALLINT{SQL_QUICK})) {
      if (row[3] == "0" && row[12].empty()) indexes[row[5]][number_in(row[7])] = row[8];
    }
    TextRows keys;
    for (const auto& [name, columns] : indexes) {
      std::vector<std::string> sql;
      for (const auto& [place, column] : columns) {
        if (table.find_column(column)) sql.push_back(builder_->dialect().identifier(column));
      }
      if (sql.size() != columns.size()) continue;
      if (!table.primary_key.empty() ||
          !has_rows(table, fmt::format("WHERE {} IS NOT NULL GROUP BY {} HAVING count(*) > 1",
                                       join(sql, " IS NOT NULL AND "), join(sql, ", "))))
        keys.push_back(in_order(columns));
    }
    return keys;
  }

  // SQLite's driver reorders a primary key, and reports keys where there are none.
  [[nodiscard]] std::vector<std::string> sqlite_primary_key() const {
    return column_of(
        connection_->rows(fmt::format("SELECT name FROM pragma_table_info({}) WHERE pk ORDER BY pk",
                                      enclose(place_->second, '\''))),
        0);
  }

  [[nodiscard]] TextRows sqlite_unique_indexes() const {
    TextRows keys;
    for (
        const TextRows& index : grouped(
            connection_->rows(fmt::format(
                R"(SELECT i.name, c.name FROM pragma_index_list({}) i, pragma_index_info(i.name) c WHERE "unique" AND NOT partial ORDER BY i.name, seqno)",
                enclose(place_->second, '\''))),
            1))
      keys.push_back(column_of(index, 1));
    return keys;
  }

  [[nodiscard]] bool has_rows(const Table& table, const std::string& clauses) const {
    const OdbcStatement statement(*connection_);
    statement.execute(fmt::format("SELECT 1 FROM {} {}", table.sql, clauses));
    return statement.check(SQLFetch(statement.handle()));
  }

  template <typename Function, typename... More>
  [[nodiscard]] TextRows rows(Function function, More... more) const {
    const OdbcStatement statement(*connection_);
    statement.check(function(statement.handle(), nullptr, 0, schema_, schema_length_, table_,
                             SQL_NTS, more...));
    return statement.rows();
  }

  static std::vector<std::string> in_order(const std::map<long, std::string>& columns) {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const auto& [place, name] : columns) names.push_back(name);
    return names;
  }

  const OdbcConnection* connection_;
  SchemaBuilder* builder_;
  const SchemaBuilder::QualifiedName* place_;
  SQLCHAR* schema_;
  SQLSMALLINT schema_length_;
  SQLCHAR* table_;
};

}  // namespace

Schema read_standard_schema(const OdbcConnection& connection, const Dialect& dialect,
                            const DatabaseOptions& options) {
  const OdbcStatement statement(connection);
  statement.check(SQLTables(statement.handle(), nullptr, 0, nullptr, 0, nullptr, 0,
                            odbc_text("TABLE,VIEW"), SQL_NTS));
  TextRows tables = statement.rows();
  if (is_sqlite(connection))
    std::erase_if(tables, [](const auto& row) { return row[2].starts_with("sqlite_"); });
  std::set<std::string> exist;
  for (const auto& row : tables) exist.insert(row[1]);
  const std::vector<std::string> schemas =
      find_schemas(options.schemas, {exist.begin(), exist.end()});

  // ODBC cannot tell the default schema, so names are qualified unless there is only one.
  SchemaBuilder builder(
      dialect, "", !schemas.empty() ? schemas.front() : (exist.size() == 1 ? *exist.begin() : ""));
  for (const auto& row : tables) {
    if (schemas.empty() || std::ranges::count(schemas, row[1]) != 0)
      builder.list({row[1], row[2]},
                   ascii_upper(row[3]) == "VIEW" ? Table::Kind::view : Table::Kind::table);
  }
  builder.choose(options.tables);
  const std::vector<SchemaBuilder::QualifiedName> places = builder.chosen();
  for (const SchemaBuilder::QualifiedName& place : places) {
    Table& table = *builder.find(place);
    try {
      StandardCatalog catalog(connection, builder, place);
      catalog.add_columns(options);
      if (table.kind == Table::Kind::table) catalog.add_unique_keys();
    } catch (const DatabaseError& error) {
      table.fault = error.what();
    }
  }
  for (const SchemaBuilder::QualifiedName& place : places) {
    if (const Table* table = builder.find(place);
        table->kind == Table::Kind::table && table->fault.empty())
      StandardCatalog(connection, builder, place).add_foreign_keys();
  }
  return builder.finish();
}

}  // namespace rifd2rme
