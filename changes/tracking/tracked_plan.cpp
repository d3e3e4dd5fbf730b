#include "changes/tracking/tracked_plan.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"
#include "mapper/planner/identity.hpp"
#include "mapper/planner/sql.hpp"

namespace rifd2rme {

Key columns_read(const Scan& scan, std::size_t row) {
  std::set<std::size_t> columns(scan.rows[row].columns.begin(), scan.rows[row].columns.end());
  for (const Row& other : scan.rows) {
    if (other.from == row) columns.insert(other.from_columns.begin(), other.from_columns.end());
  }
  for (const Statement& statement : scan.statements) {
    Statement::for_each_part_of(statement, [&](const Expression& part) {
      if (part.kind == Expression::Kind::cell && part.cell.row == row)
        columns.insert(part.cell.column);
    });
  }
  return {columns.begin(), columns.end()};
}

TrackedPlan TrackedPlan::of(const Plan& plan) {
  std::map<std::pair<std::string, const Table*>, std::set<std::size_t>> relevant;
  std::set<std::string> identities;
  for (const Scan& scan : plan.scans) {
    const Statement& statement = scan.statements.front();
    identities.insert(identity_of_rows(scan) + identity_of(statement, scan));
    for (std::size_t row = 0; row < scan.rows.size(); ++row) {
      const Table& table = *scan.rows[row].table;
      if (table.kind != Table::Kind::table)
        throw untrackable(table.describe(),
                          table.kind == Table::Kind::view
                              ? "only base tables have triggers, so leave it out with --exclude"
                              : "only base tables have triggers")
            .at(statement.origin->position);
      std::set<std::size_t>& columns = relevant[{table.name, &table}];
      for (const Key& key :
           {columns_read(scan, row), table.is_numbered ? Key() : table.row_id, naming_key(table)})
        columns.insert(key.begin(), key.end());
    }
  }
  TrackedPlan result{.hash = text_hash(join({identities.begin(), identities.end()}, "\n"))};
  for (const auto& [named, columns] : relevant) {
    const Table& table = *named.second;
    Key logged(columns.begin(), columns.end());
    // The label of a row with no key is made from all of its values.
    if (table.is_numbered && (logged.empty() || columns.contains(table.row_id.front())))
      logged = table.visible_columns();
    if (logged.empty()) throw untrackable(table.describe(), "it has no columns");
    result.tables.push_back({&table, std::move(logged), result.tables.size() + 1});
  }
  return result;
}

}  // namespace rifd2rme
