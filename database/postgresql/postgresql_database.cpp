#include "database/postgresql/postgresql_database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "database/postgresql/dialect.hpp"
#include "database/postgresql/locks.hpp"
#include "database/postgresql/session.hpp"
#include "database/server/server.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using Patience = PostgresqlSession::Patience;

/// Begins the session's first transaction. A user's query then finds its tables where rules do.
PostgresqlDialect::Settings start(PostgresqlSession& session, const DatabaseOptions& options) {
  session.begin();
  const std::vector<std::string> about =
      session.connection()
          .rows(
              "SELECT current_setting('server_encoding'), current_setting('search_path'), (SELECT "
              "extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'postgis')")
          .at(0);
  if (!options.schemas.empty()) {
    const std::string first =
        enclose(find_schemas(options.schemas, readable_schemas(session.connection())).front(), '"');
    session.set_search_path(about[1].empty() ? first : first + ", " + about[1]);
    session.end();
    session.begin();
  }
  return {options.strict, about[0] == "UTF8", about[2]};
}

}  // namespace

Column postgresql_column(std::string name, const std::string& type) {
  static const std::set<std::string> standard{"smallint",
                                              "integer",
                                              "bigint",
                                              "numeric",
                                              "real",
                                              "double precision",
                                              "boolean",
                                              "date",
                                              "time with time zone",
                                              "time without time zone",
                                              "timestamp with time zone",
                                              "timestamp without time zone",
                                              "bytea",
                                              "text",
                                              "character",
                                              "character varying"};
  // A user's type may have the name of another database's, such as `number`.
  const bool misleads =
      !standard.contains(type) && kind_of_type(bare_type_name(type)) != SqlKind::other;
  Column column = server_column(std::move(name), misleads ? "USER-DEFINED" : type);
  if (column.kind == SqlKind::integer) column.exact_as = "integer";
  if (type == "smallint" || type == "integer") column.bits = 31;
  if (type == "uuid" || type == "date" || type == "numeric") column.exact_as = type;
  column.compared_as = column.exact_as;
  return column;
}

std::vector<std::string> readable_schemas(const PostgresqlConnection& connection) {
  return column_of(
      connection.rows("SELECT nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> "
                      "'information_schema' AND has_schema_privilege(oid, 'USAGE')"),
      0);
}

PostgresqlDatabase::PostgresqlDatabase(ServerAddress address, DatabaseOptions given)
    : Server(std::move(given)),
      session_(std::move(address), options().snapshot),
      dialect_(start(session_, options())) {}

Table PostgresqlDatabase::describe_query(const std::string& sql) {
  Table table = query_table(sql);
  table.columns = columns_of(table);
  finish_query_table(table);
  return table;
}

void PostgresqlDatabase::prepare(const Query& query) {
  const std::string sql = session_.connection().with_literals(query);
  without_trace({{.sql = fmt::format("DECLARE trial NO SCROLL CURSOR FOR {}\n", sql)}});
}

bool PostgresqlDatabase::hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) {
  for (const Table* table : tables) held_.push_back(fmt::format("SELECT FROM {} t", table->sql));
  std::set<std::string> contended;
  bool is_renewed = false;
  for (Retries retries;; is_renewed = true) {
    try {
      if (is_renewed) renew_snapshot(contended);
      session_.set_patience(Patience::taking_locks);
      lock_what_is_read(session_.connection(), held_);
      check_locked_tables(contended, diagnostics);
      session_.set_patience(Patience::holding_all);
      // Later the connection may be in the middle of a COPY.
      if (options().readers > 1) export_snapshot();
      return is_renewed;
    } catch (const DatabaseError& error) {
      if (!retries.wait_after(error)) throw;
    }
  }
}

// An export has threads of its own, but here the server's workers are of use.
void PostgresqlDatabase::stop_at(Deadline deadline) {
  session_.connection().execute(fmt::format(
      "SET LOCAL statement_timeout = {}; SET LOCAL max_parallel_workers_per_gather TO DEFAULT",
      milliseconds_until(deadline)));
}

bool PostgresqlDatabase::end_snapshot() {
  session_.end();
  return true;
}

std::string PostgresqlDatabase::version_of_rows() {
  return session_.connection().rows("SELECT txid_current_snapshot()").at(0).at(0);
}

// A row of the catalogue gets a new `xmin` with each change. The objects below 16384 are the
// server's.
std::string PostgresqlDatabase::version_of_schema() {
  return session_.connection()
      .rows(R"(
    WITH own AS (SELECT oid, xmin FROM pg_class WHERE oid >= 16384 AND relpersistence <> 't' AND relkind <> 't')
    SELECT count(*) || ' ' || sum(xmin::text::bigint) FROM (
      SELECT xmin FROM own
      UNION ALL SELECT a.xmin FROM pg_attribute a JOIN own ON own.oid = attrelid WHERE attnum > 0
      UNION ALL SELECT c.xmin FROM pg_constraint c JOIN own ON own.oid = conrelid
      UNION ALL SELECT r.xmin FROM pg_rewrite r JOIN own ON own.oid = ev_class) parts)")
      .at(0)
      .at(0);
}

std::string PostgresqlDatabase::export_snapshot() {
  if (exported_.empty())
    exported_ = session_.connection().rows("SELECT pg_export_snapshot()").at(0).at(0);
  return exported_;
}

// A server that has no connection to spare is no reason to stop. Nor is a migration that waits
// for our first connection, behind which this one would wait for ever.
std::unique_ptr<Reader> PostgresqlDatabase::another_reader() {
  if (exported_.empty() || ++readers_ > max_server_readers) return nullptr;
  try {
    auto reader = std::make_unique<PostgresqlSession>(session_.connection().address(), exported_);
    reader->set_search_path(session_.search_path());
    reader->begin();
    lock_what_is_read(reader->connection(), held_);
    Diagnostics none;
    reader->confirm_rows(none);
    reader->set_patience(Patience::holding_all);
    return reader;
  } catch (const Error&) {
    return nullptr;
  }
}

// A table that was never analysed has only its size to go by.
std::uint64_t PostgresqlDatabase::estimate_rows(const Table& table) {
  constexpr std::uint64_t bytes_a_row = 80;
  if (table.estimated_rows != 0 || table.kind == Table::Kind::query) return table.estimated_rows;
  return std::stoull(session_.connection()
                         .rows(fmt::format("SELECT pg_relation_size({})", regclass_of(table)))
                         .at(0)
                         .at(0)) /
         bytes_a_row;
}

// Reading pages in order is quicker than following an index, and needs no key. A page that is
// added later holds no row of this snapshot.
sql::Expressions PostgresqlDatabase::page_ranges(const Table& table, std::size_t parts) {
  constexpr std::uint64_t usual_pages = 256;
  constexpr std::uint64_t max_parts = 4096;
  if (table.kind == Table::Kind::query) return {};
  const TextRows size = session_.connection().rows(fmt::format(
      "SELECT max(pg_relation_size(oid)) / current_setting('block_size')::int FROM pg_class "
      "WHERE oid = ANY ({0}::oid || ARRAY(SELECT relid::oid FROM pg_partition_tree({0}))) "
      "HAVING bool_and(relkind IN ('p', 'm') OR relkind = 'r' AND ({1} OR NOT relhassubclass)) "
      "AND bool_and(has_table_privilege({0}, 'SELECT')) "
      "AND current_setting('server_version_num')::int >= 140000",
      regclass_of(table), table.with_child_tables != nullptr));
  if (size.empty()) return {};
  const std::uint64_t pages = std::stoull(size[0][0]);
  const std::uint64_t step = std::max(usual_pages, (pages / (parts == 0 ? max_parts : parts)) + 1);
  if (pages <= step) return {sql::all_of({})};
  sql::Expressions ranges;
  for (std::uint64_t page = 0; page < pages; page += step)
    ranges.push_back(sql::form("t0.ctid >= '({0},0)' AND t0.ctid < '({1},0)'", page, page + step));
  return ranges;
}

PostgresqlResult PostgresqlDatabase::without_trace(
    std::vector<PostgresqlRequest> requests,
    const std::function<void(std::size_t, const DatabaseError&)>& on_error) const {
  const PostgresqlConnection& connection = session_.connection();
  const std::vector<PostgresqlRequest> opening{
      {.sql = "SAVEPOINT trial"},
      {.sql =
           fmt::format("SET LOCAL lock_timeout = {}", static_cast<int>(Patience::taking_locks))}};
  requests.insert(requests.begin(), opening.begin(), opening.end());
  const std::size_t last = requests.size() - 1;
  requests.insert(requests.end(), {{.sql = "ROLLBACK TO trial"}, {.sql = "RELEASE trial"}});
  return retry_on_conflict([&] {
    std::vector<PostgresqlResult> results = connection.in_one_trip(requests);
    for (std::size_t number = 0; number < results.size(); ++number) {
      try {
        results[number] = connection.checked(results[number].release());
      } catch (const DatabaseError& error) {
        if (number == 0) throw;
        connection.execute("ROLLBACK TO trial; RELEASE trial");
        if (on_error && number >= opening.size()) on_error(number - opening.size(), error);
        throw;
      }
    }
    return std::move(results[last]);
  });
}

void PostgresqlDatabase::renew_snapshot(std::set<std::string>& contended) {
  session_.end();
  try {
    session_.begin({contended.begin(), contended.end()});
  } catch (const DatabaseError& error) {
    if (error.cause != DatabaseError::Cause::no_such_table) throw;
    contended.clear();
    session_.begin();
  }
}

void PostgresqlDatabase::check_locked_tables(std::set<std::string>& contended,
                                             Diagnostics& diagnostics) const {
  const std::vector<LockedTable> tables = locked_tables(session_.connection());
  for (const LockedTable& table : tables) {
    if (table.is_altered && table.is_lockable) contended.insert(table.name);
  }
  for (const LockedTable& table : tables) {
    if (!table.is_altered) continue;
    if (options().snapshot.empty()) throw altered_since_snapshot(table);
    throw Error(altered_since_snapshot(table).what(),
                "run all shards again, under a new rifd2rme snapshot");
  }
  for (const LockedTable& table : tables) {
    if (table.has_row_security)
      diagnostics.warn({},
                       fmt::format("row security may hide rows of {} from this user", table.name),
                       "a user with BYPASSRLS sees them all");
  }
}

// What is valid both alone and as a subquery is one statement, and one that only gives rows.
std::vector<Column> PostgresqlDatabase::columns_of(const Table& table) {
  const PostgresqlConnection& connection = session_.connection();
  using Kind = PostgresqlRequest::Kind;
  const PostgresqlResult described =
      without_trace({{Kind::parse, table.name},
                     {Kind::parse, fmt::format("SELECT * FROM {} q", table.sql)},
                     {Kind::describe_parsed}},
                    [](std::size_t failed, const DatabaseError& error) {
                      const bool is_valid_alone = failed != 0;
                      if (error.cause == (is_valid_alone ? DatabaseError::Cause::other
                                                         : DatabaseError::Cause::not_a_query))
                        throw Error("a mapping's SQL must be one query that only reads");
                    });
  if (PQnparams(described.get()) != 0) throw Error("a mapping's SQL cannot have parameters");
  if (PQnfields(described.get()) == 0) throw Error("the query has no columns");
  std::vector<Column> columns;
  for (int i = 0; i < PQnfields(described.get()); ++i) {
    // The server has undone any domain.
    std::string& type = type_names_[PQftype(described.get(), i)];
    if (type.empty())
      type =
          connection.rows(fmt::format("SELECT format_type({}, NULL)", PQftype(described.get(), i)))
              .at(0)
              .at(0);
    columns.push_back(postgresql_column(PQfname(described.get(), i), type));
  }
  return columns;
}

// Row security goes by the view's owner, and a table's privileges are asked for apart from this.
std::string PostgresqlDatabase::view_definition(const Table& view) {
  const PostgresqlResult found = without_trace(
      {{.sql = fmt::format(
            "SELECT pg_get_viewdef(v.oid) FROM pg_class v WHERE v.oid = {} AND relkind = 'v' "
            "AND has_table_privilege(v.oid, 'SELECT') AND NOT EXISTS (SELECT FROM pg_rewrite r "
            "JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = r.oid "
            "JOIN pg_class t ON refclassid = 'pg_class'::regclass AND t.oid = refobjid "
            "WHERE ev_class = v.oid AND t.relrowsecurity)",
            regclass_of(view))}});
  return PQntuples(found.get()) == 0 ? "" : PQgetvalue(found.get(), 0, 0);
}

}  // namespace rifd2rme
