#include "database/postgresql/locks.hpp"

#include <fmt/core.h>

#include "database/postgresql/session.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr const char* locking_block = R"(DECLARE query text; c refcursor;
BEGIN
  FOREACH query IN ARRAY ARRAY[{}]::text[] LOOP
    BEGIN
      OPEN c NO SCROLL FOR EXECUTE query;
      CLOSE c;
    EXCEPTION WHEN lock_not_available OR deadlock_detected THEN RAISE; WHEN OTHERS THEN NULL;
    END;
  END LOOP;
END)";

// The functions answer from the latest catalogue, and the tables from the snapshot. The objects
// below 16384 are the server's own.
constexpr const char* locked_tables_sql = R"(
SELECT latest.identity,
  (c.oid IS NULL
   OR relkind IN ('r', 'm') AND relfilenode <> pg_relation_filenode(c.oid)
   OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped
     AND (pg_identify_object_as_address('pg_class'::regclass, c.oid, attnum)).object_names
       IS DISTINCT FROM ARRAY[nspname, relname, attname]::text[])
   OR CASE WHEN relkind = 'p' THEN
     ARRAY(SELECT inhrelid FROM pg_inherits i WHERE inhparent = c.oid
       AND to_jsonb(i) ->> 'inhdetachpending' IS DISTINCT FROM 'true' ORDER BY 1)
     <> ARRAY(SELECT relid::oid FROM pg_partition_tree(c.oid) WHERE level = 1 ORDER BY 1)
     ELSE false END)::int,
  (latest.type = 'table' AND has_table_privilege(relation, 'SELECT'))::int,
  row_security_active(relation)::int
FROM (SELECT DISTINCT relation FROM pg_locks
    WHERE pid = pg_backend_pid() AND locktype = 'relation' AND relation >= 16384) locks
  CROSS JOIN pg_identify_object('pg_class'::regclass, relation, 0) latest
  LEFT JOIN pg_class c ON c.oid = relation LEFT JOIN pg_namespace n ON n.oid = relnamespace
WHERE latest.type IN ('table', 'view', 'materialized view', 'foreign table') ORDER BY 1)";

}  // namespace

void lock_what_is_read(const PostgresqlConnection& connection,
                       const std::vector<std::string>& queries) {
  std::vector<std::string> literals(queries.size());
  std::ranges::transform(queries, literals.begin(), dollar_quoted);
  connection.execute("DO " +
                     dollar_quoted(fmt::format(fmt::runtime(locking_block), join(literals, ", "))));
}

std::vector<LockedTable> locked_tables(const PostgresqlConnection& connection) {
  std::vector<LockedTable> tables;
  for (const auto& row : connection.rows(locked_tables_sql))
    tables.push_back({row[0], row[1] == "1", row[2] == "1", row[3] == "1"});
  return tables;
}

DatabaseError altered_since_snapshot(const LockedTable& table) {
  return {DatabaseError::Cause::conflict,
          fmt::format("{} was truncated, rewritten or replaced after the snapshot was taken, which "
                      "no longer has its rows",
                      table.name),
          "run again, with a new snapshot"};
}

}  // namespace rifd2rme
