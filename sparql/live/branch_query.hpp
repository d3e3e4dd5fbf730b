// The SQL of a branch, given the terms that are known when it runs.
#pragma once

#include "algebra/splitter/look_up.hpp"
#include "algebra/splitter/scan.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "sparql/evaluation/graph_source.hpp"
#include "sparql/live/branch.hpp"

namespace rifd2rme::live {

/// Turns constants and bound terms back into the values of cells. Nothing if no row can give them.
std::optional<LookUp> narrow(const Branch& branch, const sparql::BasicPattern& pattern,
                             const sparql::Solution& input, const sparql::Context& context,
                             const Dialect& dialect);

/// Where solutions will be grouped, a row may stand for all that agree in its cells. Their number
/// is then one more column.
struct BranchQuery {
  Scan rows;
  std::vector<sparql::Variable> totals;  ///< Those whose cell is then the sum over these rows.
};

/// Selects the cells that the `wanted` statements read.
BranchQuery query_of(const Branch& branch, std::vector<Statement> wanted,
                     const sparql::BasicPattern& pattern, const LookUp& look_up,
                     const Dialect& dialect);

}  // namespace rifd2rme::live
