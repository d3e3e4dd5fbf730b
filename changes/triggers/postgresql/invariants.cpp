#include "changes/triggers/postgresql/invariants.hpp"

#include <fmt/core.h>

#include "database/postgresql/session.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// A row of the catalogue gets a new xmin whenever it is altered, even if it is then altered back.
//
// Only ALTER COLUMN ... USING changes a column's values in place, and that both alters the column
// and gives the table a new file. Either alone, such as a new default or VACUUM FULL, is harmless.
// The text of an enum or a composite value depends on its type, at any depth.
constexpr const char* invariants_sql = R"(
WITH RECURSIVE logged (root, name) AS (VALUES {0}),
tracked (root, label, has_child_rows) AS (VALUES {1}),
tree AS (SELECT root, root::oid AS id FROM tracked
  UNION SELECT root, relid::oid FROM tracked, pg_partition_tree(root)),
named AS (SELECT root, attname, attnum, attgenerated
  FROM logged JOIN pg_attribute a ON attrelid = root AND attname = name),
watched AS (SELECT root, attname FROM named
  UNION SELECT root, a.attname FROM named
    JOIN pg_attrdef d ON adrelid = root AND adnum = named.attnum AND named.attgenerated = 'v'
    JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = d.oid AND refobjid = root
    JOIN pg_attribute a ON a.attrelid = root AND a.attnum = refobjsubid),
columns AS (
  SELECT root, format('column "%s" of %s', a.attname, label) AS label, a.xmin::text AS version, a.*
  FROM watched w JOIN tracked USING (root)
    JOIN pg_attribute a ON attrelid = root AND a.attname = w.attname),
types (label, type) AS (SELECT label, atttypid FROM columns
  UNION SELECT label, part FROM types JOIN pg_type t ON t.oid = type, LATERAL (
    SELECT typelem UNION ALL SELECT typbasetype
    UNION ALL SELECT atttypid FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0
    UNION ALL SELECT rngsubtype FROM pg_range r
      WHERE t.oid::text IN (rngtypid::text, to_jsonb(r) ->> 'rngmultitypid')) parts (part)
  WHERE part <> 0)
SELECT label || ' was replaced, or has another type or expression', concat_ws(' ', attnum, atttypid,
  attcollation, (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef
    WHERE adrelid = root AND adnum = attnum AND attgenerated <> '')), '' FROM columns
UNION ALL SELECT label || ' was rewritten', version, (SELECT concat('files ',
  string_agg(pg_relation_filenode(id)::text, ' ' ORDER BY id)) FROM tree WHERE root = columns.root)
  FROM columns
UNION ALL SELECT format('a value (oid %s) in the type of %s was renamed', e.oid, label), enumlabel, ''
  FROM types JOIN pg_enum e ON enumtypid = type
UNION ALL SELECT format('the type of %s has other attributes', label),
  string_agg(concat_ws(' ', attrelid, attnum, atttypid), ' ' ORDER BY attrelid, attnum), ''
  FROM types JOIN pg_type t ON t.oid = type JOIN pg_attribute ON attrelid = typrelid AND attnum > 0
  GROUP BY label
UNION ALL SELECT format('a partition or a child table of %s has come or gone', label),
  (SELECT string_agg(concat_ws(' ', inhrelid, i.xmin), ' ' ORDER BY inhrelid) FROM tree
    JOIN pg_inherits i ON inhparent = id WHERE root = tracked.root AND has_child_rows), '' FROM tracked
UNION ALL SELECT format('the triggers of %s were dropped, disabled or altered', label),
  (SELECT string_agg(concat_ws(' ', t.oid, t.xmin), ' ' ORDER BY t.oid) FROM tree
    JOIN pg_trigger t ON tgrelid = id WHERE root = tracked.root AND tgname ~ '^rifd2rme_'), ''
  FROM tracked
UNION ALL SELECT format('%s is now unlogged, or under row security', label),
  (SELECT bool_or(relpersistence <> 'p' OR row_security_active(id))::text FROM tree
    JOIN pg_class c ON c.oid = id WHERE root = tracked.root), '' FROM tracked)";

constexpr const char* definitions_sql = R"(
WITH tree AS (SELECT t::oid AS id FROM unnest(ARRAY[{0}]::regclass[]) t
  UNION SELECT relid::oid FROM unnest(ARRAY[{0}]::regclass[]) t, pg_partition_tree(t))
SELECT string_agg(part, ';' ORDER BY part COLLATE "C") FROM (
  SELECT concat_ws(' ', attrelid, attname, xmin) FROM pg_attribute, tree WHERE attrelid = id AND attnum > 0
  UNION ALL SELECT concat_ws(' ', atttypid, enumlabel) FROM pg_attribute, tree, pg_enum
    WHERE attrelid = id AND enumtypid = atttypid
  UNION ALL SELECT concat_ws(' ', tgrelid, tgname, xmin) FROM pg_trigger, tree
    WHERE tgrelid = id AND tgname ~ '^rifd2rme_'
  UNION ALL SELECT oid::text FROM pg_constraint, tree WHERE conrelid = id AND contype IN ('p', 'u', 'f')
  UNION ALL SELECT concat_ws(' ', inhrelid, xmin) FROM pg_inherits, tree WHERE inhparent = id
  UNION ALL SELECT id::text FROM tree WHERE row_security_active(id)) parts (part))";

}  // namespace

Invariants postgresql_invariants(const PostgresqlConnection& connection,
                                 const TrackedTables& tables) {
  Invariants invariants;
  if (tables.empty()) return invariants;
  std::vector<std::string> columns;
  std::vector<std::string> roots;
  for (const TrackedTable& tracked : tables) {
    const Table& table = *tracked.table;
    roots.push_back(fmt::format("({}, {}, {})", regclass_of(table), enclose(table.describe(), '\''),
                                table.with_child_tables == nullptr));
    for (const std::string& name : table.names_of(tracked.columns))
      columns.push_back(fmt::format("({}, {})", regclass_of(table), enclose(name, '\'')));
  }
  for (const auto& row : connection.rows(
           fmt::format(fmt::runtime(invariants_sql), join(columns, ", "), join(roots, ", "))))
    invariants.push_back({row[0], row[1], row[2]});
  return invariants;
}

std::string postgresql_definitions(const PostgresqlConnection& connection,
                                   const TrackedTables& tables) {
  std::vector<std::string> names;
  for (const TrackedTable& tracked : tables) names.push_back(regclass_of(*tracked.table));
  return connection.rows(fmt::format(fmt::runtime(definitions_sql), join(names, ", "))).at(0).at(0);
}

}  // namespace rifd2rme
