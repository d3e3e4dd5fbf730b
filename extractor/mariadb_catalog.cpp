#include "extractor/mariadb_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "database/mariadb/mariadb_database.hpp"
#include "database/mariadb/session.hpp"
#include "extractor/schema_builder.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::uint64_t count_in(const std::string& text) { return text.empty() ? 0 : std::stoull(text); }

/// Types whose literals compare as their index is ordered. An enum's, for one, do not. Nor do those
/// of a CHAR under a collation that does not pad, since its index does.
bool sorts_as_its_literals(const Column& column) {
  if (column.type == "CHAR" && column.collation.find("nopad") != std::string::npos) return false;
  return column.kind == SqlKind::integer || column.kind == SqlKind::decimal ||
         column.kind == SqlKind::character || column.kind == SqlKind::date ||
         column.kind == SqlKind::timestamp || column.kind == SqlKind::binary ||
         column.kind == SqlKind::boolean || column.type == "UUID";
}

void mark_json_column(Table* table, const std::string& check) {
  for (Column& column : table == nullptr ? std::span<Column>() : table->columns) {
    for (const char mark : {'`', '"'}) {
      if (check == fmt::format("json_valid({})", enclose(column.name, mark)))
        column.rich_datatype = ns::rdf("JSON");
    }
  }
}

// MariaDB's JSON is a LONGTEXT with a check. MySQL has a type for it, and no such catalogue.
void mark_json_columns(const MariadbConnection& connection, const std::vector<std::string>& schemas,
                       SchemaBuilder& builder) {
  if (!is_mariadb(connection)) return;
  for (const auto& row : connection.rows(
           fmt::format("SELECT constraint_schema, table_name, check_clause FROM "
                       "information_schema.check_constraints WHERE constraint_schema IN ({})",
                       name_list(schemas))))
    mark_json_column(builder.find({row[0], row[1]}), row[2]);
}

}  // namespace

Schema read_mariadb_schema(const MariadbConnection& connection,
                           const std::vector<std::string>& schemas, const Dialect& dialect,
                           const DatabaseOptions& options) {
  // Names may differ only in case, which the catalog's own order ignores.
  const auto ask = [&](std::string_view what, std::string_view from, std::string_view where,
                       std::string_view order) {
    return connection.rows(
        fmt::format("SELECT table_schema, table_name, {} FROM information_schema.{} WHERE "
                    "table_schema IN ({}) AND {} "
                    "ORDER BY BINARY table_schema, BINARY table_name, {}",
                    what, from, name_list(schemas), where, order));
  };
  SchemaBuilder builder(dialect, "", schemas.front());
  const std::vector<std::string> transactional = column_of(
      connection.rows("SELECT engine FROM information_schema.engines WHERE transactions = 'YES'"),
      0);
  std::map<SchemaBuilder::QualifiedName, std::string> comments;
  for (const auto& row : ask("table_type, table_rows, engine, table_comment", "tables",
                             "table_type NOT IN ('SEQUENCE', 'TEMPORARY')", "1")) {
    if (std::ranges::count(schemas, row[0]) == 0) continue;
    Table& table = builder.list({row[0], row[1]},
                                row[2].ends_with("VIEW") ? Table::Kind::view : Table::Kind::table);
    table.estimated_rows = count_in(row[3]);
    if (!row[4].empty() && std::ranges::count(transactional, row[4]) == 0)
      table.caveats.push_back(without_snapshots(row[4]));
    comments[{row[0], row[1]}] = row[5];
  }
  builder.choose(options.tables);

  for (const auto& row : ask("column_name, column_type, is_nullable, IF(data_type = 'bit', "
                             "numeric_precision, character_maximum_length), collation_name",
                             "columns", "TRUE", "ordinal_position")) {
    Table* table = builder.find({row[0], row[1]});
    if (table == nullptr) continue;
    Column& column =
        table->columns.emplace_back(mariadb_column(row[2], row[3], count_in(row[5]), options));
    column.not_null = row[4] == "NO";
    column.collation = row[6];
    if (column.kind == SqlKind::character && row[6].find("nopad") == std::string::npos)
      column.compared_as = row[6];
  }
  if (options.rich_values) mark_json_columns(connection, schemas, builder);
  for (const TextRows& key : grouped(ask("index_name, column_name", "statistics", "non_unique = 0",
                                         "index_name, seq_in_index"),
                                     3)) {
    builder.add_unique_key({key[0][0], key[0][1]}, column_of(key, 3), key[0][2] == "PRIMARY");
  }

  for (const TextRows& key : grouped(ask("constraint_name, column_name, referenced_table_schema, "
                                         "referenced_table_name, referenced_column_name",
                                         "key_column_usage", "referenced_table_name IS NOT NULL",
                                         "constraint_name, ordinal_position"),
                                     3)) {
    builder.add_foreign_key({key[0][0], key[0][1]}, column_of(key, 3), {key[0][4], key[0][5]},
                            column_of(key, 6));
  }
  // The catalogue gives the reason why it cannot open a table in place of the table's comment.
  for (const SchemaBuilder::QualifiedName& place : builder.chosen()) {
    if (Table& table = *builder.find(place); table.columns.empty())
      table.fault = comments[place].empty() || comments[place] == "VIEW"
                        ? "it is broken, or this user may not select from it"
                        : comments[place];
  }
  Schema schema = builder.finish();
  for (Table& table : schema.tables())
    table.range_key = orderable_key(table, sorts_as_its_literals);
  return schema;
}

}  // namespace rifd2rme
