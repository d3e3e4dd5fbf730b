#include "extractor/declarations/reading.hpp"

#include <fmt/core.h>

#include "database/files/file_database.hpp"
#include "database/mariadb/mariadb_database.hpp"
#include "database/mariadb/session.hpp"
#include "database/odbc/odbc_database.hpp"
#include "database/postgresql/postgresql_database.hpp"
#include "database/sqlite/sqlite_database.hpp"
#include "extractor/declarations/sqlite_definition.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// Each row starts with a schema and a table. `chain` has a column's type, and each that a domain is
// over.
constexpr const char* postgresql_columns_sql = R"(
WITH RECURSIVE chain (owner, number, type, modifier, depth) AS (
  SELECT attrelid, attnum, atttypid, atttypmod, 0 FROM pg_attribute
  WHERE attnum > 0 AND NOT attisdropped AND attrelid IN (SELECT c.oid FROM pg_class c
    JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^pg_')
  UNION ALL SELECT owner, number, typbasetype, greatest(modifier, typtypmod), depth + 1
  FROM chain JOIN pg_type t ON t.oid = type WHERE typtype = 'd')
SELECT nspname, relname, attname,
  CASE typtype WHEN 'e' THEN (SELECT 'enum(' || string_agg(chr(39) || replace(enumlabel, chr(39), chr(39) || chr(39)) || chr(39), ','
    ORDER BY enumsortorder) || ')' FROM pg_enum WHERE enumtypid = type) ELSE format_type(type, modifier) END,
  CASE WHEN attgenerated = '' THEN coalesce(pg_get_expr(adbin, adrelid), typdefault) END,
  col_description(owner, number), pg_get_expr(conbin, 0)
FROM chain JOIN pg_type t ON t.oid = type JOIN pg_attribute ON (attrelid, attnum) = (owner, number)
  JOIN pg_class c ON c.oid = owner JOIN pg_namespace n ON n.oid = relnamespace
  LEFT JOIN pg_attrdef ON (adrelid, adnum) = (owner, number)
  LEFT JOIN pg_constraint k ON contypid = type AND contype = 'c' AND convalidated
ORDER BY depth, k.oid)";

constexpr const char* postgresql_tables_sql = R"(
SELECT nspname, relname, obj_description(c.oid, 'pg_class'), pg_get_expr(conbin, conrelid)
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  LEFT JOIN pg_constraint k ON conrelid = c.oid AND contype = 'c' AND convalidated
WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^pg_' ORDER BY k.oid)";

using Row = std::vector<std::string>;

/// Calls `visit(declaration, row)` for each row that starts with a table of the schema.
template <typename Visit>
void for_each_table_row(const TextRows& rows, const Schema& schema, Declarations& found,
                        const Visit& visit) {
  std::map<std::pair<std::string, std::string>, const Table*> tables;
  for (const Table& table : schema.tables()) {
    const std::size_t parts = table.path.size();
    if (parts > 0)
      tables[{parts > 1 ? table.path[parts - 2].text : "", table.path.back().text}] = &table;
  }
  for (const Row& row : rows) {
    if (const auto table = tables.find({row[0], row[1]}); table != tables.end())
      visit(found.tables[table->second], row);
  }
}

Declarations of_postgresql(const PostgresqlConnection& connection, const Schema& schema) {
  Declarations found{{.brackets_quote = false}};
  for_each_table_row(connection.rows(postgresql_columns_sql), schema, found,
                     [](TableDeclaration& table, const Row& row) {
                       ColumnDeclaration& column = table.columns[row[2]];
                       column.type = row[3];
                       if (column.default_sql.empty()) column.default_sql = row[4];
                       column.comment = row[5];
                       if (!row[6].empty()) column.domain_checks.push_back(row[6]);
                     });
  for_each_table_row(connection.rows(postgresql_tables_sql), schema, found,
                     [](TableDeclaration& table, const Row& row) {
                       table.comment = row[2];
                       if (!row[3].empty()) table.checks.push_back(row[3]);
                     });
  return found;
}

Declarations of_mariadb(MariadbDatabase& database, const Schema& schema) {
  const MariadbConnection& connection = database.session().connection();
  Declarations found{{.backslashes_escape = true}};
  const auto ask = [&](std::string_view select, const auto& visit) {
    for_each_table_row(
        connection.rows(fmt::format("{} IN ({})", select, name_list(database.schemas()))), schema,
        found, visit);
  };
  // MySQL quotes no default, and its catalogue of checks names no table.
  const bool tells_all = is_mariadb(connection);
  ask("SELECT table_schema, table_name, column_name, column_type, column_default, column_comment "
      "FROM information_schema.columns WHERE table_schema",
      [&](TableDeclaration& table, const Row& row) {
        table.columns[row[2]] = {row[3], tells_all ? row[4] : "", row[5]};
      });
  ask("SELECT table_schema, table_name, table_comment FROM information_schema.tables WHERE "
      "table_type <> 'VIEW' AND table_schema",
      [](TableDeclaration& table, const Row& row) { table.comment = row[2]; });
  if (tells_all) {
    ask("SELECT constraint_schema, table_name, check_clause FROM "
        "information_schema.check_constraints "
        "WHERE constraint_schema",
        [](TableDeclaration& table, const Row& row) { table.checks.push_back(row[2]); });
  }
  return found;
}

Declarations of_sqlite(const SqliteConnection& connection, const Schema& schema) {
  Declarations found;
  for (SqliteStatement rows(
           connection, "SELECT name, sql FROM sqlite_schema WHERE type = 'table' AND rootpage");
       rows.step();) {
    if (const Table* table = schema.find(rows.text(0), true))
      found.tables[table] = parse_table_definition(rows.text(1));
  }
  SqliteStatement columns(connection,
                          "SELECT name, type, dflt_value FROM pragma_table_xinfo(?1, 'main')");
  for (const Table& table : schema.tables()) {
    if (!table.fault.empty()) continue;
    for (columns.with(table.name); columns.step();) {
      ColumnDeclaration& column = found.tables[&table].columns[columns.text(0)];
      column.type = columns.text(1);
      column.default_sql = columns.text(2);
    }
  }
  return found;
}

/// The numbers of the result's columns are those of the ODBC reference, less one.
Declarations of_odbc(const OdbcConnection& connection, const Schema& schema) {
  const OdbcStatement statement(connection);
  statement.check(
      SQLColumns(statement.handle(), nullptr, 0, nullptr, 0, odbc_text("%"), SQL_NTS, nullptr, 0));
  TextRows rows = statement.rows();
  for (Row& row : rows) row.erase(row.begin());
  Declarations found;
  for_each_table_row(rows, schema, found, [](TableDeclaration& table, const Row& row) {
    const std::string scale = row[7].empty() ? "" : ',' + row[7];
    table.columns[row[2]] = {fmt::format("{}({}{})", bare_type_name(row[4]), row[5], scale),
                             row[11], row[10]};
  });
  return found;
}

}  // namespace

Declarations read_declarations(Database& database, const Schema& schema) {
  if (dynamic_cast<FileDatabase*>(&database) != nullptr) return {};
  if (auto* sqlite = dynamic_cast<SqliteDatabase*>(&database))
    return of_sqlite(sqlite->connection(), schema);
  if (auto* postgresql = dynamic_cast<PostgresqlDatabase*>(&database))
    return of_postgresql(postgresql->session().connection(), schema);
  if (auto* mariadb = dynamic_cast<MariadbDatabase*>(&database))
    return of_mariadb(*mariadb, schema);
  return of_odbc(dynamic_cast<OdbcDatabase&>(database).connection(), schema);
}

}  // namespace rifd2rme
