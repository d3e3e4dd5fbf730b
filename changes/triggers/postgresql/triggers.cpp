#include "changes/triggers/postgresql/triggers.hpp"

#include <fmt/core.h>

#include "database/postgresql/session.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// It runs with its owner's rights, so that writers need none on the log. With row security off, a
// policy that would hide rows from that owner is an error.
constexpr const char* function_sql = R"(CREATE OR REPLACE FUNCTION {0}() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET row_security = off
AS {1})";

// A TRUNCATE fires no row triggers, so all rows are logged before it. It also removes rows that an
// older snapshot does not see. The gap is noted in the function's own schema, whatever that is
// called by then.
constexpr const char* function_body = R"(
BEGIN
  IF TG_OP <> 'TRUNCATE' THEN
    IF TG_OP <> 'INSERT' THEN {insertion} VALUES (-1, {old}); END IF;
    IF TG_OP <> 'DELETE' THEN {insertion} VALUES (1, {new}); END IF;
  ELSIF current_setting('transaction_isolation') IN ('read committed', 'read uncommitted') THEN
    EXECUTE {truncation} || TG_RELID::regclass;
  ELSE
    RAISE 'a TRUNCATE above READ COMMITTED may remove rows that its trigger cannot see';
  END IF;
  RETURN NULL;
EXCEPTION WHEN OTHERS THEN
  BEGIN
    EXECUTE format('INSERT INTO %s.{outbox} VALUES (0, $1, ''G'', $2) ON CONFLICT DO NOTHING',
        (SELECT pronamespace::regnamespace FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
          WHERE t.tgrelid = TG_RELID AND t.tgname = TG_NAME))
      USING pg_backend_pid(), format('table "%s": %s', TG_TABLE_NAME, SQLERRM);
  EXCEPTION WHEN OTHERS THEN NULL;
  END;
  RETURN NULL;
END
)";

constexpr const char* logged_columns_sql = R"(
WITH RECURSIVE base (attnum, type) AS (
  SELECT attnum, atttypid FROM pg_attribute WHERE attrelid = {0}
  UNION ALL SELECT attnum, typbasetype FROM base JOIN pg_type t ON t.oid = type AND typtype = 'd')
SELECT attname,
  format_type(type, -1) || coalesce(' COLLATE ' || collnamespace::regnamespace || '.' || quote_ident(collname), ''),
  CASE WHEN attgenerated = 'v' THEN format('CAST(%s AS %s)', (SELECT pg_get_expr(adbin, adrelid)
    FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum), format_type(atttypid, atttypmod)) END
FROM pg_attribute JOIN base USING (attnum) JOIN pg_type t ON t.oid = type AND typtype <> 'd'
  LEFT JOIN pg_collation l ON l.oid = attcollation
WHERE attrelid = {0} AND attnum > 0 AND NOT attisdropped ORDER BY attnum)";

}  // namespace

TextRows partition_tree(const PostgresqlConnection& connection, const Table& table) {
  return connection.rows(fmt::format(
      "SELECT format('%I.%I', nspname, relname), relkind, relpersistence, "
      "row_security_active(c.oid)::int FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace "
      "WHERE c.oid = ANY ({0}::oid || ARRAY(SELECT relid::oid FROM pg_partition_tree({0}))) "
      "ORDER BY c.oid <> {0}, 1",
      regclass_of(table)));
}

PostgresqlTriggers::PostgresqlTriggers(const PostgresqlConnection& connection,
                                       const TrackedTable& tracked, const std::string& schema)
    : connection_(&connection), tracked_(&tracked), log_(schema + '.' + tracked.log_name()) {
  for (const auto& row : connection.rows(
           fmt::format(fmt::runtime(logged_columns_sql), regclass_of(*tracked.table)))) {
    if (tracked.logs(row[0])) columns_.push_back({enclose(row[0], '"'), row[1], row[2]});
  }
}

std::string PostgresqlTriggers::log_columns() const {
  std::string sql =
      fmt::format("{} bigint GENERATED ALWAYS AS IDENTITY, {} smallint", log_id, log_sign);
  for (const LoggedColumn& column : columns_)
    sql += fmt::format(", {} {}", column.name, column.type);
  return sql;
}

Script PostgresqlTriggers::log_upgrade() const {
  std::vector<std::string> changes;
  changes.reserve(columns_.size());
  for (const LoggedColumn& column : columns_)
    changes.push_back(fmt::format("ALTER {} TYPE {}", column.name, column.type));
  for (const auto& row :
       connection_->rows(fmt::format("SELECT attname FROM pg_attribute WHERE attrelid = "
                                     "{}::regclass AND attnum > 0 AND NOT attisdropped",
                                     enclose(log_, '\'')))) {
    if (row[0] != log_id && row[0] != log_sign && !tracked_->logs(row[0]))
      changes.push_back("DROP " + enclose(row[0], '"'));
  }
  return {fmt::format("ALTER TABLE {} {}", log_, join(changes, ", "))};
}

std::string PostgresqlTriggers::values_of(std::string_view row) const {
  std::vector<std::string> values;
  values.reserve(columns_.size());
  for (const LoggedColumn& column : columns_) {
    values.push_back(
        column.virtual_expression.empty()
            ? fmt::format("{}.{}", row, column.name)
            : fmt::format("(SELECT {} FROM (SELECT {}.*) r)", column.virtual_expression, row));
  }
  return join(values, ", ");
}

std::string PostgresqlTriggers::function() const {
  const std::string columns = tracked_->column_list(Dialect(), "");
  const std::string insertion = fmt::format("INSERT INTO {} ({}, {})", log_, log_sign, columns);
  const std::string body = fmt::format(
      fmt::runtime(function_body), fmt::arg("insertion", insertion),
      fmt::arg("old", values_of("OLD")), fmt::arg("new", values_of("NEW")),
      fmt::arg("outbox", outbox_table),
      fmt::arg("truncation",
               dollar_quoted(fmt::format("{} SELECT -1, {} FROM ONLY ", insertion, columns))));
  // A column may be named like one of the function's own variables, such as `found`.
  return fmt::format(fmt::runtime(function_sql), log_,
                     dollar_quoted("\n#variable_conflict use_column" + body));
}

Script PostgresqlTriggers::triggers() const {
  Script script;
  // ALWAYS makes a trigger fire for replication too.
  const auto add = [&](std::string_view name, std::string_view event, const std::string& on,
                       std::string_view each) {
    script.push_back(fmt::format("CREATE TRIGGER {}_{} {} ON {} FOR EACH {} EXECUTE FUNCTION {}()",
                                 tracked_->log_name(), name, event, on, each, log_));
    script.push_back(
        fmt::format("ALTER TABLE {} ENABLE ALWAYS TRIGGER {}_{}", on, tracked_->log_name(), name));
  };
  const TextRows tree = partition_tree(*connection_, *tracked_->table);
  add("rows", "AFTER INSERT OR UPDATE OR DELETE", tree.front()[0], "ROW");
  // A partition can be truncated without its parent's knowledge.
  for (const auto& row : tree) {
    if (row[1] != "p") add("truncate", "BEFORE TRUNCATE", row[0], "STATEMENT");
  }
  return script;
}

}  // namespace rifd2rme
