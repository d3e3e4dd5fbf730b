// Makes a branch a subquery, so that more can be done with its rows.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// A table for a `Union` node, under a new alias. Its columns are like these cells.
AliasedTable new_derived_table(const Expressions& cells, Planning& planning,
                               bool is_distinct = false);

/// A branch that reads all of the derived table.
Branch branch_over(const AliasedTable& table, std::vector<Node> projections,
                   bool is_recursive = false);

/// Puts `to[i]` in the place of each cell `from[i]`.
void replace_cells(Expression& expression, const Expressions& from, const Expressions& to);

/// Each that its solutions are made of, once.
Expressions output_cells(Branch& branch);

/// The same solutions, of one derived table. If `marks`, its last column is never NULL.
Branch as_subquery(Branch branch, Planning& planning, bool marks = false);

/// As a subquery if it is sliced. Its order is lost.
Branch closed(Branch branch, Planning& planning);

/// A copy that can stand in one query with the original.
Branch with_new_aliases(Branch branch, Planning& planning);

/// Gives it a table with one row, if it has none.
void give_a_table(Branch& branch, Planning& planning);

/// What to select so that DISTINCT or GROUP BY keeps apart all values that differ in RDF.
struct GroupingCells {
  Expressions cells;     ///< First one for each that was asked for, which may be its text.
  bool is_exact = true;  ///< Whether all values with one lexical form come together.
};

std::optional<GroupingCells> grouping_cells(const Expressions& cells, const Planning& planning);

/// Each combination of its output cells once. Nothing if SQL cannot tell them apart, or if
/// `must_be_exact` and it may leave two with the same forms.
std::optional<Branch> with_distinct_cells(Branch branch, Planning& planning, bool must_be_exact);

/// The same for two branches that can be one derived table.
std::string signature_of(const Bindings& bindings);

/// All their solutions. They are exact, and have one signature.
Branch united(Branches branches, Planning& planning);

/// The same solutions, with those branches united that can be.
Branches with_like_ones_united(Branches branches, Planning& planning);

}  // namespace rifd2rme::sparql
