#include "database/sqlite/sqlite_database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "database/key_ranges.hpp"
#include "database/open.hpp"
#include "database/sql/tokens.hpp"
#include "database/sqlite/columns.hpp"
#include "database/sqlite/dialect.hpp"
#include "database/sqlite/script.hpp"
#include "database/sqlite/snapshot.hpp"
#include "database/sqlite/user_query.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

bool stores_utf8(const SqliteConnection& connection) {
  SqliteStatement encoding(connection, "PRAGMA encoding");
  return encoding.step() && encoding.text(0) == "UTF-8";
}

}  // namespace

SqliteDatabase::SqliteDatabase(const std::string& path, DatabaseOptions given)
    : Database(std::move(given)),
      connection_(is_script(path)
                      ? load_script(options().script ? options().script : read_script(path))
                      : open_sqlite_file(path)),

      snapshot_(connection_, is_script(path) ? "" : path, options().readers),
      dialect_(stores_utf8(connection_)) {}

Table SqliteDatabase::describe_query(const std::string& sql) {
  return describe_sqlite_query(connection_, sql, options());
}

std::unique_ptr<Cursor> SqliteDatabase::query(const Query& query) {
  auto statement = std::make_unique<SqliteStatement>(connection_, query.sql);
  statement->bind(query.parameters);
  return statement;
}

std::uint64_t SqliteDatabase::estimate_rows(const Table& table) {
  if (table.range_key.empty()) return 0;
  return count_rows(table);
}

// A column may hold the integer 1 beside the text '1', or one time in two spellings. Storage
// classes sort as numbers, text, blobs, so the least and greatest value show which are there.
bool SqliteDatabase::has_distinct_lexical_forms(const Table& table, std::size_t number,
                                                bool in_any_state) {
  const Column& column = table.columns[number];
  if (column.is_hidden) return true;
  if (in_any_state) return is_rowid(table, number);
  const std::string name =
      dialect_.identifier(column.name) + (has_foreign_collation(column) ? " COLLATE BINARY" : "");
  // Most columns hold what their affinity makes, and to find an exception is quicker than to find
  // both ends.
  const auto has_any_from = [&](const char* least) {
    return SqliteStatement(connection_,
                           fmt::format("SELECT 1 FROM {} WHERE {} >= {}", table.sql, name, least))
        .step();
  };
  if (column.kind == SqlKind::integer && affinity_of(column) == Affinity::numeric &&
      !has_any_from("''"))
    return true;
  if (column.kind == SqlKind::character && affinity_of(column) == Affinity::text &&
      !has_any_from("x''"))
    return column.padded_to == 0;
  const bool is_indexed = !table.primary_key.empty() && table.primary_key.front() == number;
  SqliteStatement bounds(
      connection_,
      is_indexed ? fmt::format("SELECT (SELECT min({0}) FROM {1}), (SELECT max({0}) FROM {1})",
                               name, table.sql)
                 : fmt::format("SELECT min({0}), max({0}) FROM {1}", name, table.sql));
  bounds.step();
  const int min = bounds.storage(0);
  const int max = bounds.storage(1);
  if (max == SQLITE_INTEGER || max == SQLITE_FLOAT) return column.kind != SqlKind::other;
  if (min != max) return false;
  if (min != SQLITE_TEXT) return true;
  if (column.kind == SqlKind::date || column.kind == SqlKind::time ||
      column.kind == SqlKind::timestamp) {
    return has_one_time_format(table, name);
  }
  return column.padded_to == 0 && column.kind != SqlKind::boolean &&
         column.kind != SqlKind::floating;
}

std::optional<IntegerRange> SqliteDatabase::integer_keys(const Column& from, const Table& target,
                                                         std::size_t column) {
  if (affinity_of(from) != Affinity::numeric ||
      affinity_of(target.columns[column]) != Affinity::numeric)
    return std::nullopt;
  if (is_rowid(target, column)) return rowid_range(target, column);
  SqliteStatement range(connection_,
                        fmt::format("SELECT min({0}), max({0}), count({0}), sum(typeof({0}) NOT IN "
                                    "('integer', 'null')) FROM {1}",
                                    dialect_.identifier(target.columns[column].name), target.sql));
  range.step();
  if (range.integer(3) != 0) return std::nullopt;
  if (range.integer(2) == 0) return IntegerRange{};
  return IntegerRange{range.integer(0), range.integer(1),
                      static_cast<std::uint64_t>(range.integer(2))};
}

bool SqliteDatabase::is_rowid(const Table& table, std::size_t column) {
  return table.primary_key == Key{column} &&
         !SqliteStatement(connection_,
                          "SELECT 1 FROM pragma_index_list(?1, 'main') WHERE origin = 'pk'")
              .with(table.name)
              .step();
}

bool SqliteDatabase::has_one_time_format(const Table& table, const std::string& name) {
  SqliteStatement formats(
      connection_,
      fmt::format("SELECT min(length({0})) = max(length({0})) AND min({0} GLOB '*T*') = max({0} "
                  "GLOB '*T*') "
                  "AND NOT max({0} GLOB '*:*[+-]*' OR substr({0}, 11, 1) IN ('+', '-')) FROM {1}",
                  name, table.sql));
  return formats.step() && formats.integer(0) != 0;
}

std::string SqliteDatabase::view_definition(const Table& view) {
  SqliteStatement found(connection_,
                        "SELECT sql FROM sqlite_schema WHERE type = 'view' AND name = ?1");
  const std::string creation = found.with(view.name).step() ? found.text(0) : "";
  const std::vector<SqlToken> tokens = sql_tokens(creation);
  const auto as =
      std::ranges::find_if(tokens, [](const SqlToken& token) { return token.is("AS"); });
  return as == tokens.end() ? "" : std::string(as->text.end(), std::string_view(creation).end());
}

// A table is stored in the order of its rowid. The bounds are multiples of a power of two, so that
// they stay where they are as rows come and go.
sql::Expressions SqliteDatabase::page_ranges(const Table& table, std::size_t parts) {
  constexpr std::uint64_t max_sparseness = 4;
  constexpr std::int64_t max_rowid = std::int64_t{1} << 60U;
  if (parts != 0 || table.range_key.size() != 1) return {};
  const Column& rowid = table.columns[table.range_key.front()];
  if (!rowid.is_hidden && !is_rowid(table, table.range_key.front())) return {};
  const IntegerRange range = rowid_range(table, table.range_key.front());
  if (range.count <= KeyRanges::usual_rows) return {sql::all_of({})};
  if (range.min < 0 || range.max > max_rowid || range.span() / max_sparseness > range.count)
    return {};
  const auto step = static_cast<std::int64_t>(KeyRanges::usual_rows);
  sql::Expressions ranges;
  for (std::int64_t first = range.min - (range.min % step); first <= range.max; first += step)
    ranges.push_back(sql::form("{0} BETWEEN {1} AND {2}", sql::column("t0", rowid.name), first,
                               first + step - 1));
  return ranges;
}

IntegerRange SqliteDatabase::rowid_range(const Table& table, std::size_t column) {
  SqliteStatement range(connection_,
                        fmt::format("SELECT (SELECT min({0}) FROM {1}), (SELECT max({0}) FROM "
                                    "{1}), (SELECT count(*) FROM {1})",
                                    dialect_.identifier(table.columns[column].name), table.sql));
  range.step();
  return range.integer(2) == 0 ? IntegerRange()
                               : IntegerRange{range.integer(0), range.integer(1),
                                              static_cast<std::uint64_t>(range.integer(2))};
}

// A file that was opened as immutable would never show a change.
bool SqliteDatabase::end_snapshot() {
  connection_.stop_at(Deadline::max());
  connection_.roll_back();
  const char* const file = sqlite3_db_filename(connection_.handle(), "main");
  return file == nullptr || *file == '\0' || sqlite3_uri_boolean(file, "immutable", 0) == 0;
}

void SqliteDatabase::begin_snapshot() {
  int has_moved = 0;
  sqlite3_file_control(connection_.handle(), "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
  if (has_moved != 0)
    throw DatabaseError(DatabaseError::Cause::lost_connection,
                        connection_.name() + " has been replaced");
  begin_reading(connection_);
}

std::string SqliteDatabase::version_of_rows() {
  return only_row({"PRAGMA data_version", {nullptr}}).at(0);
}

std::string SqliteDatabase::version_of_schema() {
  return only_row({"SELECT rifd2rme_digest(group_concat(sql, ';')) FROM sqlite_schema", {nullptr}})
      .at(0);
}

}  // namespace rifd2rme
