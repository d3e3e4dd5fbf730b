// The SQL of a branch, given the terms that are known when it runs.
#pragma once

#include "mapper/planner/sql.hpp"
#include "sparql/evaluation/graph_source.hpp"
#include "sparql/live/branch.hpp"

namespace rifd2rme::live {

/// Conditions that every wanted row meets. Other rows may meet them too.
struct Narrowing {
  std::vector<std::string> conditions;
  Parameters parameters;
  std::set<std::pair<CellRef, std::string>> known;

  /// Asks for the cells that the term reveals. False if no row can give it this shape.
  bool require(const TermShape& shape, const Value& term, const Scan& scan, const Dialect& dialect);
};

/// Turns constants and bound terms back into the values of cells. Nothing if no row can give them.
std::optional<Narrowing> narrow(const Branch& branch, const sparql::BasicPattern& pattern,
                                const sparql::Solution& input, const sparql::Context& context,
                                const Dialect& dialect);

/// Where solutions will be grouped, a row may stand for all that agree in its cells. Their number
/// is then one more column.
struct BranchQuery {
  ScanQuery rows;
  std::vector<sparql::Variable> totals;  ///< Those whose cell is then the sum over these rows.
};

/// Selects the cells that the statements of `wanted` read.
BranchQuery query_of(const Branch& branch, const Scan& wanted, const sparql::BasicPattern& pattern,
                     const Narrowing& narrowing, const Dialect& dialect);

}  // namespace rifd2rme::live
