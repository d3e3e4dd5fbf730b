#include "database/sql/dialect.hpp"

#include <algorithm>

namespace rifd2rme {
ColumnsInQuery columns_in_query(const Table& table, const Key& columns, const std::string& alias) {
  ColumnsInQuery found;
  found.reserve(columns.size());
  for (const std::size_t number : columns)
    found.push_back({&table.columns[number], sql::column(alias, table.columns[number].name)});
  return found;
}

std::string Dialect::identifier(std::string_view name) const { return enclose(name, '"'); }

sql::Expression Dialect::refers(const ColumnInQuery& from, const ColumnInQuery& to) const {
  return sql::form("{0} = {1}", to.sql, from.sql);
}

sql::Expression Dialect::equates(const ColumnInQuery& left, const ColumnInQuery& right) const {
  return sql::form("{0} = {1}", left.sql, right.sql);
}

std::optional<sql::Expression> Dialect::digest(const ColumnsInQuery& columns) const {
  sql::Expressions values;
  values.reserve(columns.size());
  for (const ColumnInQuery& column : columns) values.push_back(selected(column));
  return hash_of(values);
}

sql::Select Dialect::numbered(const Table& table, bool portable) const {
  const ColumnsInQuery columns = columns_in_query(table, table.visible_columns(), "n");
  const std::optional<sql::Expression> hash = digest(columns);
  // `*` would leave out MariaDB's invisible columns.
  sql::Select select{.from = {{table.sql, "n"}}};
  sql::Expressions values;
  for (const ColumnInQuery& column : columns)
    select.items.push_back({values.emplace_back(column.sql)});
  select.items.push_back(
      {hash && !portable ? sql::form("{0} || 'n' || ROW_NUMBER() OVER (PARTITION BY {0})", *hash)
                         : sql::form("ROW_NUMBER() OVER (ORDER BY {0})",
                                     hash && is_digest_portable() ? *hash : sql::list_of(values)),
       table.columns[table.row_id.front()].name});
  return select;
}

sql::Expression Dialect::compares_key(const sql::Expressions& columns, std::string_view relation,
                                      const sql::Expressions& literals) const {
  return sql::form("({0}) {1} ({2})", sql::list_of(columns), relation, sql::list_of(literals));
}

std::optional<sql::Expression> Dialect::looks_up(const ColumnInQuery& column,
                                                 std::span<const std::string> lexical_forms) const {
  sql::Expressions all;
  for (const std::string& lexical : lexical_forms) {
    std::optional<sql::Expressions> some = values_with_form(*column.column, lexical);
    if (!some) return std::nullopt;
    std::ranges::move(*some, std::back_inserter(all));
  }
  if (all.empty()) return sql::any_of({});
  return sql::form("{0} IN ({1})", as_indexed(column), sql::list_of(std::move(all)));
}

const ValueDialect& Dialect::values() const {
  static const ValueDialect unknown;
  return unknown;
}

}  // namespace rifd2rme
