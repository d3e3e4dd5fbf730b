#include "database/files/copied_table.hpp"

#include <fmt/format.h>

#include "database/sql/writer.hpp"
#include "kb/support/cancellation.hpp"

namespace rifd2rme {
CopiedTable::CopiedTable(std::string sql_name, const Table& original, CopiedDatabase& origin)
    : FileTable(std::move(sql_name), {.name = original.name,
                                      .path = original.path,
                                      .label = original.describe(),
                                      .has_facts = original.has_facts,
                                      .fault = original.fault,
                                      .caveats = original.caveats,
                                      .child_tables = original.child_tables,
                                      .primary_key = original.primary_key,
                                      .unique_keys = original.unique_keys,
                                      .foreign_keys = original.foreign_keys}),
      original_(original),
      origin_(&origin) {
  for (const std::size_t number : original.visible_columns()) {
    const Column& own = original.columns[number];
    Column column = file_column(own.name, own.kind);
    column.type = own.type;
    column.rich_datatype = own.rich_datatype;
    column.is_regular = own.is_regular;
    column.not_null = own.not_null && !own.has_unchecked_not_null;
    column.is_stored = column.is_stored && own.kind != SqlKind::other;
    add_column(std::move(column), first_cell_position + number);
  }
  add_row_number();
}

void CopiedTable::read(RowStore& rows, Diagnostics& warnings) {
  const std::scoped_lock lock(origin_->mutex);
  if (!original_.fault.empty())
    throw Error(fmt::format("cannot read {}: {}", original_.describe(), original_.fault));
  Database& database = *origin_->database;
  const ColumnsInQuery columns = columns_in_query(original_, original_.visible_columns(), "t");
  sql::Select select{.from = {{original_.sql, "t"}}};
  for (const ColumnInQuery& column : columns)
    select.items.push_back(database.dialect().item(column));
  Query query = write_query(select, database.dialect());
  query.is_read_whole = true;
  RowBlock block;
  NaturalLiteral literal;
  std::vector<Cell> cells(columns.size());
  for (const std::unique_ptr<Cursor> cursor = database.query(query); cursor->next(cells);) {
    block.begin_row();
    block.add({});
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const Column& column = *columns[i].column;
      const bool is_respelt =
          !cells[i].is_null() && column.kind != SqlKind::untyped && column.kind != SqlKind::binary;
      if (is_respelt) literal.assign(cells[i], column);
      block.add(is_respelt && literal.fits() ? stored_cell(literal.lexical(), column.kind)
                                             : cells[i]);
    }
    block.end_row();
    if (!block.is_full()) continue;
    rows.append(block);
    stop_if_cancelled();
  }
  rows.append(block);
  database.confirm_rows(warnings);
}

}  // namespace rifd2rme
