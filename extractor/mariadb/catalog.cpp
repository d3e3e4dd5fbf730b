#include "extractor/mariadb/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "extractor/mariadb/session.hpp"
#include "extractor/odbc/schema_builder.hpp"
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

}  // namespace

std::string name_list(const std::vector<std::string>& names) {
  std::vector<std::string> literals(names.size());
  std::ranges::transform(names, literals.begin(), hex_literal);
  return join(literals, ", ");
}

std::vector<std::string> mariadb_schemas(const OdbcConnection& connection,
                                         const DatabaseOptions& options) {
  if (!options.schemas.empty())
    return find_schemas(options.schemas, column_of(connection.rows("SHOW DATABASES"), 0));
  std::vector<std::string> current = connection.rows("SELECT DATABASE()").at(0);
  if (current[0].empty())
    throw Error(connection.source().name + " names no database",
                "add /DATABASE to the URL, or give --db-schema");
  return current;
}

std::string without_snapshots(std::string_view engine) {
  return fmt::format(
      "it is stored by {}, which has no snapshots, so nothing should write to it meanwhile",
      engine);
}

Column mariadb_column(std::string name, std::string_view type, std::uint64_t length,
                      const DatabaseOptions& options) {
  // BOOLEAN is stored as tinyint(1).
  Column column = server_column(
      std::move(name), type == "tinyint(1)" ? "BOOLEAN" : type.substr(0, type.find_first_of("( ")));
  // Numbers and times are short. Of another type, such as a geometry, the catalog may give no
  // length.
  const bool is_short = column.kind != SqlKind::character && column.kind != SqlKind::binary &&
                        column.kind != SqlKind::other;
  column.length = is_short ? 0 : length;
  if (!is_short && length == 0)
    column.length = column.type == "UUID" || column.type == "YEAR" ? 36 : UINT32_MAX;
  if (options.strict && column.type == "CHAR") column.padded_to = length;
  if (column.kind == SqlKind::integer) column.exact_as = "integer";
  return column;
}

Schema read_mariadb_schema(const OdbcConnection& connection,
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
  }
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
