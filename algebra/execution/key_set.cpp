#include "algebra/execution/key_set.hpp"

namespace rifd2rme {
KeySet::KeySet(const Reference& test, Reader& reader, const Dialect& dialect)
    : range_(test.tested_keys.value()) {
  if (range_.is_dense()) return;
  bits_.resize(range_.span() + 1);
  const StoredRows* stored = test.stored_keys.get();
  const ColumnInQuery key = columns_in_query(*test.key.table, {test.key.number}, "t").front();
  Query query =
      write_query({.items = {dialect.item(key)}, .from = {{test.key.table->sql, "t"}}}, dialect);
  query.is_read_whole = true;
  const std::unique_ptr<Cursor> cursor =
      stored != nullptr ? stored->read(0, stored->blocks()) : reader.query(query);
  std::vector<Cell> cells(stored != nullptr ? stored->columns().size() : 1);
  for (const Cell& cell = cells[stored != nullptr ? stored->position_of(test.key.number) : 0];
       cursor->next(cells);) {
    if (cell.storage == Cell::Storage::integer && in_range(cell.integer))
      bits_[offset_of(cell.integer)] = true;
  }
}

std::vector<KeySet> key_sets_of(const Scan& scan, Reader& reader, const Dialect& dialect) {
  std::vector<KeySet> sets;
  sets.reserve(scan.references.size());
  for (const Reference& reference : scan.references)
    sets.push_back(reference.tested_keys ? KeySet(reference, reader, dialect) : KeySet());
  return sets;
}

}  // namespace rifd2rme
