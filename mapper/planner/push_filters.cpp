#include <algorithm>
#include <set>

#include "kb/support/text.hpp"
#include "mapper/planner/filter_sql.hpp"
#include "mapper/planner/passes.hpp"

namespace rifd2rme {

void push_filters(Plan& plan, const Dialect& dialect) {
  for (Scan& scan : plan.scans) {
    std::set<std::string> alternatives;
    const bool all_filtered = std::ranges::all_of(scan.statements, [&](const Statement& statement) {
      const std::optional<std::string> condition =
          statement.filter ? filter_as_sql(*statement.filter, scan, dialect, false) : std::nullopt;
      if (condition) alternatives.insert(*condition);
      return condition.has_value();
    });
    if (!all_filtered || alternatives.size() > max_alternatives) continue;
    scan.where = join({alternatives.begin(), alternatives.end()}, " OR ");
    scan.notes.emplace_back("push-filters: the database skips the rows that no rule wants");
  }
}

}  // namespace rifd2rme
