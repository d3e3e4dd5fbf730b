// The difference that logged changes make to a construct, as more constructs of the algebra.
//
// Count how often each statement is made. That count is linear in each joined table, and a table as
// it was is the table as it is less its changes. So for `item JOIN purchase`, with Δ for the
// changes,
//
//     now - before  =  Δitem JOIN purchase  +  item JOIN Δpurchase  -  Δitem JOIN Δpurchase
//
// Each term reads only logs and the rows that join them, so no earlier state is kept. If an item's
// quantity goes from 2 to 3, the first term has its old row with the weight -1 and its new one
// with 1. All its statements cancel but the two about the quantity.
#pragma once

#include "algebra/plan.hpp"
#include "changes/tracking/change_log.hpp"

namespace rifd2rme {

/// Each of its rows adds `weight`, a cell, to the counts of its statements.
struct Difference {
  Construct construct;
  Expression weight;
  std::uint64_t first_entries = 0;  ///< The size of the log that it starts from, if it does.
};

/// Calls `take` with each term that may have rows. `logs` are those that have entries.
void for_each_difference(const Construct& construct, const ChangeLogs& logs, Database& database,
                         const std::function<void(Difference)>& take);
/// For each table of the construct that has changed, the trees that lead from the first table to a
/// row that differs in any logged column.
std::vector<Node> paths_to_changes(const Construct& construct, const ChangeLogs& logs);

}  // namespace rifd2rme
