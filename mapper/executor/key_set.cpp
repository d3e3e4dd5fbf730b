#include "mapper/executor/key_set.hpp"

#include <fmt/core.h>

#include "mapper/planner/sql.hpp"

namespace rifd2rme {

KeySet::KeySet(const Row& row, Reader& reader, const Dialect& dialect) : range_(row.keys) {
  if (range_.is_dense()) return;
  bits_.resize(range_.span() + 1);
  const Column& column = row.table->columns[row.columns.front()];
  const ScanQuery query{.unfiltered = {fmt::format("SELECT t0.{} FROM {} t0",
                                                   dialect.identifier(column.name), row.table->sql),
                                       {&column}}};
  KeyRanges ranges(*row.table, dialect);
  while (const auto range = ranges.next(reader, 0)) {
    const std::unique_ptr<Cursor> cursor = reader.query(query.within(*range));
    for (Cell cell; cursor->next({&cell, 1});) {
      if (cell.storage == Cell::Storage::integer && in_range(cell.integer))
        bits_[offset_of(cell.integer)] = true;
    }
  }
}

}  // namespace rifd2rme
