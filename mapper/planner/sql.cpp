#include "mapper/planner/sql.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::set<CellRef> selected_cells(const Scan& scan) {
  std::set<CellRef> cells;
  for (const std::size_t column : naming_key(*scan.rows.front().table)) cells.insert({0, column});
  for (const Statement& statement : scan.statements) {
    Statement::for_each_part_of(statement, [&](const Expression& part) {
      if (part.kind == Expression::Kind::cell &&
          scan.rows[part.cell.row].access == Row::Access::join)
        cells.insert(part.cell);
    });
  }
  for (std::size_t number = 1; number < scan.rows.size(); ++number) {
    const Row& row = scan.rows[number];
    if (row.access == Row::Access::join && row.link != Row::Link::forward) continue;
    for (const std::size_t column : row.from_columns) cells.insert({row.from, column});
    if (row.access == Row::Access::join) cells.insert({number, row.columns.front()});
  }
  return cells;
}

/// Whether no statement comes of a scanned row that lacks this joined row.
bool is_needed_by_all(const Scan& scan, std::size_t row) {
  return std::ranges::all_of(scan.statements, [&](const Statement& statement) {
    return std::ranges::any_of(statement.needed_cells(), [&](CellRef cell) {
      while (cell.row > row) cell.row = scan.rows[cell.row].from;
      return cell.row == row;
    });
  });
}

}  // namespace

std::string join_condition(const Scan& scan, std::size_t number, const Dialect& dialect) {
  const Row& row = scan.rows[number];
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < row.columns.size(); ++i) {
    const ColumnInQuery earlier = column_in_query(scan, {row.from, row.from_columns[i]}, dialect);
    const ColumnInQuery own = column_in_query(scan, {number, row.columns[i]}, dialect);
    if (row.link == Row::Link::equal) {
      parts.push_back(dialect.equates(earlier, own));
    } else {
      parts.push_back(row.link == Row::Link::forward ? dialect.refers(earlier, own)
                                                     : dialect.refers(own, earlier));
    }
  }
  return join(parts, " AND ");
}

Key naming_key(const Table& table) {
  if (!table.primary_key.empty()) return table.primary_key;
  return table.is_numbered ? Key() : table.row_id;
}

ColumnInQuery column_in_query(const Scan& scan, CellRef cell, const Dialect& dialect) {
  const Column& column = scan.column(cell);
  return {&column, fmt::format("t{}.{}", cell.row, dialect.identifier(column.name))};
}

Query ScanQuery::within(const std::string& range) const {
  Query select = unfiltered;
  if (!where.empty() && !range.empty()) {
    select.sql += fmt::format("\nWHERE ({}) AND {}", where, range);
  } else if (!where.empty() || !range.empty()) {
    select.sql += "\nWHERE " + where + range;
  }
  return select;
}

ScanQuery query_of(const Scan& scan, const Dialect& dialect) {
  const std::set<CellRef> cells = selected_cells(scan);
  ScanQuery query{.where = scan.where, .selected = {cells.begin(), cells.end()}};
  std::vector<std::string> columns;
  for (const CellRef cell : cells) {
    columns.push_back(dialect.selected(column_in_query(scan, cell, dialect)));
    query.unfiltered.columns.push_back(&scan.column(cell));
  }
  query.unfiltered.sql =
      "SELECT " + (columns.empty() ? "1" : join(columns, ", ")) + from_clause(scan, cells, dialect);
  return query;
}

std::string from_clause(const Scan& scan, const std::set<CellRef>& cells, const Dialect& dialect,
                        bool portable) {
  std::string sql;
  for (std::size_t number = 0; number < scan.rows.size(); ++number) {
    const Row& row = scan.rows[number];
    if (row.access != Row::Access::join) continue;
    const bool numbered =
        row.table->is_numbered && cells.contains({number, row.table->row_id.front()});
    const std::string source = fmt::format(
        "{} t{}", numbered ? dialect.numbered(*row.table, portable) : row.table->sql, number);
    if (number == 0) {
      sql += "\nFROM " + source;
    } else {
      const bool inner = row.link != Row::Link::forward && is_needed_by_all(scan, number);
      sql += fmt::format("\n{}JOIN {} ON {}", inner ? "" : "LEFT ", source,
                         join_condition(scan, number, dialect));
    }
  }
  return sql;
}

std::string describe_plan(const Plan& plan, const Dialect& dialect) {
  std::string text;
  const auto comment = [&](const std::string& line) {
    text += fmt::format("-- {}\n", replace_all(replace_all(line, "\n", " "), "\r", " "));
  };
  for (const Scan& scan : plan.scans) {
    if (!text.empty()) text += '\n';
    comment(fmt::format("{}: {}",
                        scan.rows.empty() ? "no table" : scan.rows.front().table->describe(),
                        count_of(scan.statements.size(), "rule")));
    for (const std::string& note : scan.notes) comment("  " + note);
    if (!scan.rows.empty()) text += query_of(scan, dialect).within("").sql + ";\n";
  }
  return text;
}

}  // namespace rifd2rme
