#include "mapper/explain/table_rows.hpp"

#include "algebra/execution/row_reader.hpp"
#include "algebra/splitter/scan.hpp"

namespace rifd2rme {

FirstRows first_rows(const Table& table, Database& database, std::uint64_t max_rows) {
  if (!table.fault.empty()) throw Error(table.describe() + " cannot be read: " + table.fault);
  Statement all;
  for (const std::size_t column : table.visible_columns())
    all.terms.push_back(AliasedTable{0, &table}.column(column));
  const Scan scan = split({rows_of(table, 0), {all}}, database.dialect());
  FirstRows found{table.column_names()};
  RowReader row(scan);
  for (const std::unique_ptr<Cursor> cursor = database.query(scan.query(database.dialect()));
       row.next(*cursor);) {
    found.has_more = found.rows.size() == max_rows;
    if (found.has_more) break;
    std::vector<std::string>& cells = found.rows.emplace_back();
    for (const Expression& cell : all.terms) cells.push_back(row.field(cell).shown());
  }
  return found;
}

}  // namespace rifd2rme
