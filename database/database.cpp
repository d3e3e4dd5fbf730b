#include "database/database.hpp"

#include <fmt/core.h>

#include <set>

#include "database/sql/tokens.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

Error snapshots_are_not_shared() {
  return Error("only PostgreSQL can share a snapshot between processes");
}

std::vector<std::string> Reader::only_row(Query query) {
  const std::size_t columns = query.columns.size();
  const Column text{.kind = SqlKind::character};
  query.columns.assign(columns, &text);
  const std::unique_ptr<Cursor> cursor = this->query(query);
  std::vector<std::string> row;
  NaturalLiteral literal;
  for (std::vector<Cell> cells(columns); cursor->next(cells);) {
    for (const Cell& cell : cells) {
      if (!cell.is_null()) literal.assign(cell, text);
      row.emplace_back(cell.is_null() ? "" : literal.lexical());
    }
  }
  return row;
}

std::string Database::export_snapshot() { throw snapshots_are_not_shared(); }

Table query_table(std::string_view sql) {
  sql = without_final_semicolons(sql);
  // A comment at the end must not swallow the bracket.
  const bool commented = sql.find("--") != sql.npos || sql.find('#') != sql.npos;
  return {.kind = Table::Kind::query,
          .name = std::string(sql),
          .sql = fmt::format("({}{})", sql, commented ? "\n" : "")};
}

void finish_query_table(Table& query) {
  std::set<std::string> seen;
  for (Column& column : query.columns) {
    if (!seen.insert(column.name).second) {
      throw Error(fmt::format("{} has two columns named {}", query.describe(), quote(column.name)),
                  "rename one of them with AS");
    }
    column.is_regular = is_written_bare(query.name, column.name);
  }
  query.number_rows();
}

std::uint64_t Database::count_rows(const Table& table) {
  return std::stoull(
      only_row(write_query({.items = {{sql::verbatim("count(*)")}}, .from = {{table.sql, "t"}}},
                           dialect()))
          .at(0));
}

}  // namespace rifd2rme
