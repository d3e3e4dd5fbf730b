#include "database/mariadb/mariadb_database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "database/mariadb/dialect.hpp"
#include "database/mariadb/query_columns.hpp"
#include "database/mariadb/session.hpp"
#include "kb/other_datatypes.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::vector<std::string> mariadb_schemas(const MariadbConnection& connection,
                                         const DatabaseOptions& options) {
  if (!options.schemas.empty())
    return find_schemas(options.schemas, column_of(connection.rows("SHOW DATABASES"), 0));
  std::vector<std::string> current = connection.rows("SELECT DATABASE()").at(0);
  if (current[0].empty())
    throw Error(connection.address().name + " names no database",
                "add /DATABASE to the URL, or give --db-schema");
  return current;
}

}  // namespace

std::string name_list(const std::vector<std::string>& names) {
  std::vector<std::string> literals(names.size());
  std::ranges::transform(names, literals.begin(), hex_literal);
  return join(literals, ", ");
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
  if (column.type == "POINT" || column.type == "POLYGON") column.rich_datatype = wkt_literal_iri;
  if (options.strict && column.type == "CHAR") column.padded_to = length;
  if (column.kind == SqlKind::integer) column.exact_as = "integer";
  if (column.kind == SqlKind::integer && column.type != "BIGINT")
    column.bits = type.find("unsigned") == std::string_view::npos ? 31 : 32;
  if (column.type == "UUID" || column.kind == SqlKind::date) column.exact_as = column.type;
  column.compared_as = column.exact_as;
  return column;
}

MariadbDatabase::MariadbDatabase(ServerAddress address, DatabaseOptions given)
    : Server(std::move(given)),
      session_(std::move(address)),
      dialect_(options().strict, session_.is_mysql()),
      schemas_(mariadb_schemas(session_.connection(), options())) {
  use_default_schema(session_);
}

Table MariadbDatabase::describe_query(const std::string& sql) {
  Table table = query_table(sql);
  table.columns = mariadb_query_columns(session_.connection(), table, schemas_, options());
  finish_query_table(table);
  return table;
}

void MariadbDatabase::prepare(const Query& query) {
  session_.connection().execute(query.sql + " LIMIT 0");
}

// The catalogue is outside any snapshot, so the snapshot begins only now.
bool MariadbDatabase::hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) {
  for (const Table* table : tables) held_.push_back(table->sql);
  if (std::ranges::any_of(tables,
                          [](const Table* table) { return table->kind != Table::Kind::table; }))
    warn_of_engines_without_snapshots(diagnostics);
  if (options().readers == 1 || session_.is_mysql() || !begin_together(tables)) {
    spare_.clear();
    session_.begin(held_);
  }
  return true;
}

bool MariadbDatabase::end_snapshot() {
  session_.end();
  return true;
}

std::string MariadbDatabase::version_of_schema() {
  const auto sum = [&](std::string_view table, std::string_view columns) {
    return fmt::format(
        "(SELECT SUM(CRC32(CONCAT_WS(',', table_schema, table_name, {}))) FROM "
        "information_schema.{} WHERE table_schema IN ({}))",
        columns, table, name_list(schemas_));
  };
  return join(
      session_.connection()
          .rows(fmt::format("SELECT {}, {}, {}, {}",
                            sum("columns", "column_name, column_type, is_nullable, collation_name"),
                            sum("statistics", "index_name, column_name, non_unique"),
                            sum("key_column_usage", "column_name, referenced_table_name"),
                            sum("views", "view_definition")))
          .at(0),
      " ");
}

// Keys that differ in some character sets are one and the same in Unicode.
bool MariadbDatabase::has_distinct_lexical_forms(const Table& table, std::size_t column,
                                                 bool in_any_state) {
  return maps_to_unicode_one_to_one(table.columns[column]) &&
         Server::has_distinct_lexical_forms(table, column, in_any_state);
}

std::unique_ptr<Reader> MariadbDatabase::another_reader() {
  if (spare_.empty()) return nullptr;
  std::unique_ptr<MariadbSession> reader = std::move(spare_.back());
  spare_.pop_back();
  try {
    reader->lock(held_);
  } catch (const Error&) {
    // A migration waits for our first connection, and this one would wait behind it.
    return nullptr;
  }
  return reader;
}

void MariadbDatabase::use_default_schema(const MariadbSession& session) const {
  if (!options().schemas.empty())
    session.connection().execute("USE " + dialect_.identifier(schemas_.front()));
}

void MariadbDatabase::warn_of_engines_without_snapshots(Diagnostics& diagnostics) const {
  for (const auto& row : session_.connection().rows(
           fmt::format("SELECT table_name, engine FROM information_schema.tables JOIN "
                       "information_schema.engines USING (engine) WHERE table_schema IN ({}) "
                       "AND transactions = 'NO' AND table_type = 'BASE TABLE' LIMIT 1",
                       name_list(schemas_))))
    diagnostics.warn({}, fmt::format("table {}: {}", quote(row[0]), without_snapshots(row[1])));
}

std::string MariadbDatabase::read_lock(const std::vector<const Table*>& tables) const {
  std::set<std::string> names;
  for (const Table* table : tables) {
    if (table->kind != Table::Kind::query) names.insert(table->sql);
  }
  if (names.size() != tables.size()) {
    for (const auto& row : session_.connection().rows(
             fmt::format("SELECT table_schema, table_name FROM information_schema.tables "
                         "WHERE table_schema IN ({}) AND table_type <> 'VIEW'",
                         name_list(schemas_))))
      names.insert(dialect_.identifier(row[0]) + '.' + dialect_.identifier(row[1]));
  }
  return fmt::format("LOCK TABLES {} READ", join({names.begin(), names.end()}, " READ, "));
}

bool MariadbDatabase::begin_together(const std::vector<const Table*>& tables) try {
  constexpr int max_attempts = 20;
  const std::string lock = read_lock(tables);
  while (spare_.size() + 1 < std::min(options().readers, max_server_readers))
    use_default_schema(
        *spare_.emplace_back(std::make_unique<MariadbSession>(session_.connection().address())));
  const MariadbConnection guard(session_.connection().address());
  guard.execute("SET SESSION autocommit = 1, lock_wait_timeout = 0");
  for (int attempt = 1;; ++attempt) {
    try {
      guard.execute(lock);
      break;
    } catch (const DatabaseError& error) {
      if (error.cause != DatabaseError::Cause::conflict || attempt == max_attempts) throw;
      std::this_thread::sleep_for(std::chrono::milliseconds(attempt));
    }
  }
  session_.begin_snapshot_now();
  for (const auto& session : spare_) session->begin_snapshot_now();
  session_.lock(held_);
  guard.execute("UNLOCK TABLES");
  return true;
} catch (const Error&) {
  return false;
}

// The catalogue has `?` for a character that it cannot hold. A view's strings keep the collation of
// the session that made it.
std::string MariadbDatabase::view_definition(const Table& view) {
  for (const auto& row : session_.connection().rows(
           fmt::format("SELECT view_definition, collation_connection, table_name, "
                       "@@collation_connection FROM information_schema.views "
                       "WHERE table_schema = {} AND table_name = {}",
                       hex_literal(view.path.front().text), hex_literal(view.path.back().text)))) {
    const std::string& text = row[0];
    const bool compares_alike =
        row[1] == row[3] || (row[1].ends_with("_general_ci") && row[3].ends_with("_general_ci"));
    if (row[2] == view.path.back().text && text.find('?') == std::string::npos &&
        std::ranges::all_of(text, is_ascii) &&
        (compares_alike || text.find('\'') == std::string::npos))
      return text;
  }
  return "";
}

}  // namespace rifd2rme
