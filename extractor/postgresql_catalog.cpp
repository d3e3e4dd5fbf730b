#include "extractor/postgresql_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "database/postgresql/postgresql_database.hpp"
#include "extractor/partition_keys.hpp"
#include "extractor/schema_builder.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// What an extension brings is its own business.
constexpr const char* tables_sql = R"(
SELECT c.oid, nspname, relname, relkind,
  (relispartition OR EXISTS (SELECT FROM pg_depend
    WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e'))::int,
  greatest(reltuples, 0)::bigint
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^pg_' AND nspname <> 'information_schema')";

constexpr const char* child_tables_sql = R"(
SELECT inhparent, inhrelid, relname FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid
WHERE inhparent = ANY ('{}'::oid[]) AND NOT relispartition ORDER BY 1, 3)";

// Nothing checks NOT NULL on a foreign table, which may be a partition, or where it is NOT VALID.
constexpr const char* columns_sql = R"(
WITH RECURSIVE base (type, root) AS (
  SELECT oid, oid FROM pg_type WHERE typtype <> 'd'
  UNION ALL SELECT t.oid, root FROM pg_type t JOIN base ON t.typbasetype = base.type),
unchecked (id) AS (
  SELECT oid FROM pg_class WHERE relkind = 'f'
  UNION SELECT inhparent FROM pg_inherits JOIN unchecked ON inhrelid = id
    JOIN pg_class c ON c.oid = id AND relispartition)
SELECT attrelid, attname, format_type(root, NULL),
  (attnotnull AND attrelid NOT IN (TABLE unchecked) AND (attrelid, attnum) NOT IN (
    SELECT conrelid, conkey[1] FROM pg_constraint WHERE contype = 'n' AND NOT convalidated
      AND conrelid <> 0))::int,
  coalesce(collisdeterministic, true)::int,
  collnamespace::regnamespace || '.' || quote_ident(collname), attnotnull::int
FROM pg_attribute JOIN base ON type = atttypid LEFT JOIN pg_collation l ON l.oid = attcollation
WHERE attrelid = ANY ('{}'::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum)";

// An index on an expression, or under another collation than its column's, gives an empty name.
constexpr const char* unique_keys_sql = R"(
SELECT indexrelid, indrelid, attname, indisprimary::int
FROM pg_index CROSS JOIN generate_series(0, indnkeyatts - 1) place LEFT JOIN pg_attribute
  ON attrelid = indrelid AND attnum = indkey[place] AND attcollation = indcollation[place]
WHERE indrelid = ANY ('{}'::oid[]) AND indisunique AND indisvalid AND indpred IS NULL
ORDER BY indexrelid, place)";

// `conperiod` came with PostgreSQL 18.
constexpr const char* foreign_keys_sql = R"(
SELECT c.oid, conrelid, a.attname, confrelid, b.attname, to_jsonb(c) ->> 'conperiod'
FROM pg_constraint c CROSS JOIN generate_subscripts(conkey, 1) place
  JOIN pg_attribute a ON a.attrelid = conrelid AND a.attnum = conkey[place]
  JOIN pg_attribute b ON b.attrelid = confrelid AND b.attnum = confkey[place]
WHERE conrelid = ANY ('{}'::oid[]) AND contype = 'f' AND conparentid = 0 ORDER BY c.oid, place)";

class PostgresqlCatalog {
 public:
  PostgresqlCatalog(const PostgresqlConnection& connection, SchemaBuilder& builder)
      : connection_(&connection), builder_(&builder) {}

  void list(const std::vector<std::string>& schemas) {
    for (const auto& row : connection_->rows(tables_sql)) {
      if (std::ranges::count(schemas, row[1]) == 0) continue;
      Table& table =
          builder_->list(places_[row[0]] = {row[1], row[2]},
                         row[3] == "v" || row[3] == "m" ? Table::Kind::view : Table::Kind::table);
      table.has_facts = row[4] == "0";
      table.estimated_rows = std::stoull(row[5]);
      if (row[3] == "f")
        table.caveats.emplace_back("it is foreign, so its rows are outside the snapshot");
      if (row[3] == "p" && table.has_facts) partitioned_.push_back(row[0]);
    }
  }

  void add_columns() {
    for (const auto& row : about_tables(columns_sql)) {
      Column& column = chosen(row[0])->columns.emplace_back(postgresql_column(row[1], row[2]));
      column.not_null = row[3] == "1";
      column.has_unchecked_not_null = !column.not_null && row[6] == "1";
      if ((column.type == "TEXT" || column.type == "CHARACTER VARYING") && row[4] == "1")
        column.compared_as = column.exact_as = "text";
      if (row[5] != R"(pg_catalog."default")") column.collation = row[5];
    }
  }

  void add_keys() {
    for (const TextRows& key : grouped(about_tables(unique_keys_sql), 1))
      builder_->add_unique_key(places_.at(key[0][1]), column_of(key, 2), key[0][3] == "1");
    for (const TextRows& key : grouped(about_tables(foreign_keys_sql), 1)) {
      const std::vector<std::string>& first = key.front();
      if (first[5] == "true") {
        chosen(first[1])->caveats.push_back(fmt::format(
            "its foreign key ({}) gives no link, since a PERIOD may refer to several rows",
            join(column_of(key, 2), ", ")));
      } else if (places_.contains(first[3])) {
        builder_->add_foreign_key(places_.at(first[1]), column_of(key, 2), places_.at(first[3]),
                                  column_of(key, 4));
      }
    }
    std::erase_if(partitioned_, [&](const std::string& oid) { return chosen(oid) == nullptr; });
    lift_partition_keys(*connection_, partitioned_, places_, *builder_);
  }

  /// A parent's keys and NOT NULL hold only for its own rows.
  void set_parents_apart() {
    for (const TextRows& children : grouped(about_tables(child_tables_sql), 1)) {
      Table& parent = *chosen(children[0][0]);
      auto whole = std::make_shared<Table>(parent);
      whole->primary_key.clear();
      whole->unique_keys.clear();
      for (Column& column : whole->columns) column.not_null = false;
      whole->number_rows();
      for (const auto& child : children) {
        const Table* listed = chosen(child[1]);
        parent.child_tables.push_back(listed == nullptr ? child[2] : listed->name);
      }
      parent.with_child_tables = std::move(whole);
      parent.sql.insert(0, "ONLY ");
    }
  }

 private:
  [[nodiscard]] Table* chosen(const std::string& oid) const {
    return places_.contains(oid) ? builder_->find(places_.at(oid)) : nullptr;
  }

  [[nodiscard]] TextRows about_tables(const char* sql) const {
    std::vector<std::string> oids;
    for (const auto& [oid, place] : places_) {
      if (chosen(oid) != nullptr) oids.push_back(oid);
    }
    return connection_->rows(fmt::format(fmt::runtime(sql), '{' + join(oids, ",") + '}'));
  }

  const PostgresqlConnection* connection_;
  SchemaBuilder* builder_;
  PlacesByOid places_;
  std::vector<std::string> partitioned_;
};

}  // namespace

Schema read_postgresql_schema(const PostgresqlConnection& connection, const Dialect& dialect,
                              const DatabaseOptions& options) {
  const std::vector<std::string> exist = readable_schemas(connection);
  const std::vector<std::string> wanted = find_schemas(options.schemas, exist);
  const std::vector<std::string> here =
      connection.rows("SELECT current_database(), current_schema()").at(0);
  SchemaBuilder builder(dialect, here[0], here[1]);
  PostgresqlCatalog catalog(connection, builder);
  catalog.list(wanted.empty() ? exist : wanted);
  builder.choose(options.tables);
  catalog.add_columns();
  catalog.add_keys();
  catalog.set_parents_apart();
  Schema schema = builder.finish();
  for (Table& table : schema.tables()) {
    if (!table.is_numbered) table.range_key = table.row_id;
  }
  return schema;
}

}  // namespace rifd2rme
