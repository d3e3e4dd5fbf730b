// DISTINCT, ORDER BY, OFFSET and LIMIT on a planned pattern (section 15). Where SQL cannot do all
// of one, each branch does what it can, and the rest is done in memory.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

Pattern distinct(Pattern planned, const op::Distinct& wanted, Planning& planning);
Pattern sliced(Pattern planned, const op::Slice& slice, Planning& planning);

/// If it is an order of one branch that SQL can sort, makes it that branch.
void sort_in_sql(Pattern& planned, Planning& planning);

/// The same value, made of as few cells as SQL can reduce it to: `YEAR(t0.day)` becomes one cell.
Expression reduced(const Expression& term, const Branch& branch, Planning& planning);

/// A value of SQL that sorts as the term does, if that is one cell's literal. It is NULL where
/// the term has no value.
std::optional<Expression> sort_key_of_cell(const Expression& term, const Planning& planning);

}  // namespace rifd2rme::sparql
