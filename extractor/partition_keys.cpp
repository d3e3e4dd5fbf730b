#include "extractor/partition_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// pg_partition_tree would lock the tables.
constexpr const char* partition_tree_sql = R"(
WITH RECURSIVE tree (root, id) AS (
  SELECT r, r FROM unnest('{}'::oid[]) r
  UNION ALL SELECT root, inhrelid FROM pg_inherits JOIN tree ON inhparent = id),
leaves AS (SELECT root, id FROM tree JOIN pg_class c ON c.oid = id WHERE relkind <> 'p'),
declared AS (
  SELECT root, id, contype, confrelid,
    ARRAY(SELECT attname FROM unnest(conkey) WITH ORDINALITY k (n, place)
      JOIN pg_attribute ON attrelid = conrelid AND attnum = n ORDER BY place) AS columns,
    ARRAY(SELECT attname FROM unnest(confkey) WITH ORDINALITY k (n, place)
      JOIN pg_attribute ON attrelid = confrelid AND attnum = n ORDER BY place) AS targets
  FROM tree JOIN pg_constraint c ON conrelid = id
  WHERE id <> root AND contype IN ('p', 'f') AND conparentid = 0
    AND to_jsonb(c) ->> 'conperiod' IS DISTINCT FROM 'true'))";

// Two partitions can hold the same key, unless it has every column that tells them apart.
constexpr const char* partition_primary_keys_sql = R"(,
keys AS (SELECT root, columns, count(*) AS holders FROM declared JOIN leaves USING (root, id)
  WHERE contype = 'p' GROUP BY 1, 2)
SELECT dense_rank() OVER (ORDER BY root, columns), root, columns[place],
  (holders = (SELECT count(*) FROM leaves WHERE root = keys.root) AND NOT EXISTS (
    SELECT FROM tree JOIN pg_partitioned_table ON partrelid = id
      CROSS JOIN unnest(partattrs::int2[]) n
      LEFT JOIN pg_attribute ON attrelid = id AND attnum = n
    WHERE root = keys.root AND (attname = ANY (columns)) IS NOT TRUE))::int
FROM keys CROSS JOIN generate_subscripts(columns, 1) place ORDER BY 1, place)";

// Where partitions refer to different tables, a row's link depends on its partition.
constexpr const char* partition_foreign_keys_sql = R"(,
keys AS (SELECT root, columns, confrelid, targets, count(*) OVER (PARTITION BY root, columns) AS rivals
  FROM declared WHERE contype = 'f' GROUP BY 1, 2, 3, 4)
SELECT dense_rank() OVER (ORDER BY root, columns, confrelid, targets), root, columns[place],
  (rivals = 1)::int, confrelid, targets[place]
FROM keys CROSS JOIN generate_subscripts(columns, 1) place ORDER BY 1, place)";

}  // namespace

void lift_partition_keys(const PostgresqlConnection& connection,
                         const std::vector<std::string>& roots, const PlacesByOid& places,
                         SchemaBuilder& builder) {
  if (roots.empty()) return;
  const std::string tree =
      fmt::format(fmt::runtime(partition_tree_sql), '{' + join(roots, ",") + '}');
  const auto keys = [&](const char* sql) { return grouped(connection.rows(tree + sql), 1); };
  for (const TextRows& key : keys(partition_primary_keys_sql)) {
    const SchemaBuilder::QualifiedName& place = places.at(key[0][1]);
    Table& table = *builder.find(place);
    if (key[0][3] == "1") {
      builder.add_unique_key(place, column_of(key, 2), true);
      for (const std::size_t column : table.primary_key) table.columns[column].not_null = true;
    } else {
      table.caveats.push_back(
          fmt::format("the primary key ({}) of its partitions is not its own, since it is not sure "
                      "to be unique across them",
                      join(column_of(key, 2), ", ")));
    }
  }
  for (const TextRows& key : keys(partition_foreign_keys_sql)) {
    const SchemaBuilder::QualifiedName& place = places.at(key[0][1]);
    if (key[0][3] != "1") {
      builder.find(place)->caveats.push_back(
          fmt::format("the foreign keys ({}) of its partitions give no link, since they refer to "
                      "different tables",
                      join(column_of(key, 2), ", ")));
    } else if (places.contains(key[0][4])) {
      builder.add_foreign_key(place, column_of(key, 2), places.at(key[0][4]), column_of(key, 5));
    }
  }
}

}  // namespace rifd2rme
