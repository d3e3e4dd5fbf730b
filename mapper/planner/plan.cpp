#include "mapper/planner/plan.hpp"

#include <algorithm>
#include <unordered_set>

namespace rifd2rme {

std::vector<CellRef> Statement::needed_cells() const {
  std::vector<CellRef> cells;
  // A message is given even where a part of it is NULL.
  for (const Expression& term : is_error ? std::span<const Expression>() : terms)
    add_needed_cells(term, cells);
  if (filter) add_needed_cells(*filter, cells);
  return cells;
}

bool Scan::joins_exactly(std::size_t row) const {
  const Row& joined = rows[row];
  if (joined.access != Row::Access::join) return true;
  for (std::size_t i = 0; i < joined.columns.size(); ++i) {
    const std::string& kind = column({row, joined.columns[i]}).exact_as;
    if (kind.empty() || kind != column({joined.from, joined.from_columns[i]}).exact_as)
      return false;
  }
  return true;
}

bool Scan::is_to_one(std::size_t row) const {
  // A foreign key compares as its target's key does. Any other comparison may be looser.
  return rows[row].table->is_unique(rows[row].columns) &&
         (rows[row].link == Row::Link::forward || joins_exactly(row));
}

std::vector<const Table*> Plan::tables() const {
  std::vector<const Table*> found;
  std::unordered_set<const Table*> seen;
  for (const Scan& scan : scans) {
    for (const Row& row : scan.rows) {
      if (seen.insert(row.table).second) found.push_back(row.table);
    }
  }
  return found;
}

std::size_t Scan::add_row(const Row& row) {
  const auto found =
      std::ranges::find_if(rows, [&](const Row& other) { return other.is_same_row(row); });
  if (found != rows.end()) return static_cast<std::size_t>(found - rows.begin());
  rows.push_back(row);
  return rows.size() - 1;
}

}  // namespace rifd2rme
