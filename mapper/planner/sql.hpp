// The SQL of a scan.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "mapper/planner/plan.hpp"

namespace rifd2rme {

struct ScanQuery {
  Query unfiltered;
  std::string where;
  std::vector<CellRef> selected;  ///< The result's columns.

  /// The query, for the scanned rows that also meet `range`, if that is not empty.
  [[nodiscard]] Query within(const std::string& range) const;
};

/// Besides what its statements read, a scan selects the key of the scanned table, for messages,
/// and both ends of each foreign key that it follows, to notice missing rows.
ScanQuery query_of(const Scan& scan, const Dialect& dialect);

/// `FROM` and the joins, on lines of their own, for a query that reads these cells.
std::string from_clause(const Scan& scan, const std::set<CellRef>& cells, const Dialect& dialect,
                        bool portable = false);
/// What stands after ON for a joined row.
std::string join_condition(const Scan& scan, std::size_t number, const Dialect& dialect);

/// The columns by which a message names a row of the table. Empty if it has none.
Key naming_key(const Table& table);

ColumnInQuery column_in_query(const Scan& scan, CellRef cell, const Dialect& dialect);

/// The queries of the plan as a script, with the work of each pass in comments.
std::string describe_plan(const Plan& plan, const Dialect& dialect);

}  // namespace rifd2rme
